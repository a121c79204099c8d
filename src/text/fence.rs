//! Choosing the fence for raw text between backticks, in linear time.

use alloc::vec::Vec;

use super::scan::ByteSet;

/// Returns the smallest number, from `first` on, whose fence would not close inside `content`.
///
/// `closes` is called with the text after each backtick, and returns the number of the fence that
/// would close there. Since n backticks rule out at most n fences, one of the first n + 1 is free.
pub(crate) fn least_free_fence(
    content: &[u8],
    first: usize,
    closes: impl Fn(&[u8]) -> Option<usize>,
) -> usize {
    // Most content rules out no fence, and then nothing is allocated.
    let (mut closed, mut after) = (Vec::new(), 0);
    loop {
        after = ByteSet::of(b"`").find_in_short(content, after) + 1;
        let Some(rest) = content.get(after..) else { break };
        closed.extend(closes(rest).and_then(|number| number.checked_sub(first)));
    }
    let mut taken = vec![false; closed.len()];
    for number in closed {
        if let Some(slot) = taken.get_mut(number) {
            *slot = true;
        }
    }
    first + taken.iter().take_while(|&&taken| taken).count()
}
