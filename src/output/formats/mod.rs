//! One writer for each file format, each taking a [`Sheet`](crate::sheet::Sheet).
