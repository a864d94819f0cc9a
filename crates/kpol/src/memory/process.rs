//! What the system says of this process and its machine.

/// How many more bytes one limit allows.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) bytes: u64,
    /// What sets the limit, in a user's words.
    pub(super) limit: &'static str,
}

/// The bytes in use, as each kind of limit counts them. They are 0 where there is no `/proc`.
pub(super) struct Usage {
    addresses: u64,
    pub(super) data: u64,
    /// Without the pages of files, which the system can take back.
    pub(super) resident: u64,
}

impl Usage {
    pub(super) fn now() -> Usage {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let bytes = |field: &str| {
            let value = status.lines().find_map(|line| line.strip_prefix(field))?;
            Some(value.strip_suffix("kB")?.trim().parse::<u64>().ok()? << 10)
        };
        Usage {
            addresses: bytes("VmSize:").unwrap_or(0),
            data: bytes("VmData:").unwrap_or(0),
            resident: bytes("RssAnon:").unwrap_or(0),
        }
    }
}

/// The limits past which an allocation fails. They are read anew, since a program may set its own.
pub(super) fn resource_limits(usage: &Usage) -> impl Iterator<Item = Room> + use<> {
    address_space(usage).into_iter().chain(data(usage))
}

pub(super) fn address_space(usage: &Usage) -> Option<Room> {
    let bytes = limits::address_space()?.saturating_sub(usage.addresses);
    Some(Room { bytes, limit: "the limit on address space (ulimit -v)" })
}

pub(super) fn data(usage: &Usage) -> Option<Room> {
    let bytes = limits::data()?.saturating_sub(usage.data);
    Some(Room { bytes, limit: "the limit on data (ulimit -d)" })
}

#[cfg(all(unix, not(target_os = "openbsd")))]
mod limits {
    use rustix::process::{Resource, getrlimit};

    pub(super) fn address_space() -> Option<u64> {
        getrlimit(Resource::As).current
    }

    pub(super) fn data() -> Option<u64> {
        getrlimit(Resource::Data).current
    }
}

#[cfg(not(all(unix, not(target_os = "openbsd"))))]
mod limits {
    pub(super) fn address_space() -> Option<u64> {
        None
    }

    pub(super) fn data() -> Option<u64> {
        None
    }
}

/// Bytes that no process has.
pub(super) struct Free {
    pub(super) memory: u64,
    pub(super) swap: u64,
}

pub(super) fn free_on_machine() -> Option<Free> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let free = Free { memory: system.available_memory(), swap: system.free_swap() };
    (free.memory > 0).then_some(free)
}
