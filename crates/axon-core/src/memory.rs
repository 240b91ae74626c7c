//! Room for long columns.

/// A huge page, on the machines that have them.
const HUGE_PAGE: usize = 2 << 20;

/// `Vec::reserve` for a column that is about to be filled. Faulting its memory in 4 KiB at a time
/// can take longer than computing the values, so Linux is asked for huge pages.
pub fn reserve_column<T>(column: &mut Vec<T>, additional: usize) {
    column.reserve(additional);
    let room = &mut column.spare_capacity_mut()[..additional];
    let skipped = room.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let length = size_of_val(room).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        #[cfg(target_os = "linux")]
        // SAFETY: the range lies within the vector's allocation, and this advice changes no byte.
        // A kernel that refuses it leaves the pages as they were.
        unsafe {
            libc::madvise(room.as_mut_ptr().byte_add(skipped).cast(), length, libc::MADV_HUGEPAGE);
        }
    }
}
