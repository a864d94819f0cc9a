//! The limit on the memory of a Linux control group.

use std::path::{Path, PathBuf};

/// The least limit of the process's own group and of those above it, in either version of cgroups.
pub(super) fn limit(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let (groups, mounts) =
        (read("/proc/self/cgroup".as_ref())?, read("/proc/self/mountinfo".as_ref())?);
    let has_memory = |list: &str| list.split(',').any(|controller| controller == "memory");
    // By proc(5), a mount's fourth and fifth fields are its root and its place, and after ` - ` come
    // its type, source and options. A group's line is `ID:CONTROLLERS:PATH`.
    let of_mount = |mount: &str| {
        let (fields, kind) = mount.split_once(" - ")?;
        let (file, is_second) = match kind.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => ("memory.max", true),
            ["cgroup", _, options] if has_memory(options) => ("memory.limit_in_bytes", false),
            _ => return None,
        };
        let mut groups = groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
        let (_, group) =
            groups.find(|(list, _)| if is_second { list.is_empty() } else { has_memory(list) })?;
        let (root, place) = (fields.split(' ').nth(3)?, PathBuf::from(fields.split(' ').nth(4)?));
        let inside = Path::new(group).strip_prefix(root).unwrap_or("".as_ref());
        inside
            .ancestors()
            .filter_map(|group| read(&place.join(group).join(file))?.trim().parse().ok())
            .min()
    };
    mounts.lines().filter_map(of_mount).min()
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    fn limit(files: &[(&str, &str)]) -> Option<u64> {
        super::limit(|path| Some(files.iter().find(|file| Path::new(file.0) == path)?.1.into()))
    }

    #[test]
    fn the_least_limit_of_nested_groups_counts() {
        let second = [
            ("/proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            (
                "/proc/self/mountinfo",
                "25 1 0:22 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw\n",
            ),
            ("/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("/sys/fs/cgroup/slurm/job_7/memory.max", "500\n"),
            ("/sys/fs/cgroup/slurm/memory.max", "900\n"),
        ];
        assert_eq!((limit(&second), limit(&second[..3])), (Some(500), None));
        // A container sees its own group at the top of the mount.
        let first = [
            ("/proc/self/cgroup", "5:cpu:/other\n4:memory:/box/inner\n"),
            ("/proc/self/mountinfo", "36 32 0:33 /box /m rw - cgroup cgroup rw,memory\n"),
            ("/m/inner/memory.limit_in_bytes", "300\n"),
            ("/m/memory.limit_in_bytes", "700\n"),
        ];
        assert_eq!(limit(&first), Some(300));
    }
}
