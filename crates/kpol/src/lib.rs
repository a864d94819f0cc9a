//! Where a polynomial vanishes on a product of finite sets, exactly.
