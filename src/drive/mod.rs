//! The CiA402 drive profile.
