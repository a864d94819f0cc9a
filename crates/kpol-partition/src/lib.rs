//! Semi-algebraic cells and partition trees with exact signs.
