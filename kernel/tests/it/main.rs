//! Tests of the kernel.
mod diff;
mod drive;
mod features;
mod parts;
mod properties;
mod shapes;
mod step;
