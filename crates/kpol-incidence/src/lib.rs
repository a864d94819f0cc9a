//! All signs of a polynomial between two point sets.
