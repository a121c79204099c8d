//! Searching, copying and validating bytes in blocks of sixteen. A block is searched with SSE2 on
//! x86-64, and as two `u64` words elsewhere.
//!
//! This is the only module that may use `unsafe`. The tests compare each use with a safe
//! equivalent.

#![allow(unsafe_code)]

use alloc::string::String;
use alloc::vec::Vec;

const BLOCK: usize = 16;

/// A set of bytes, as `N` inclusive ranges. Each range must be entirely ASCII or entirely outside
/// ASCII.
///
/// The methods are meant to be called on constants, where they compile to a few instructions for
/// each range.
#[derive(Clone, Copy)]
pub(crate) struct ByteSet<const N: usize>([(u8, u8); N]);

impl<const N: usize> ByteSet<N> {
    pub(crate) const fn ranges(ranges: [(u8, u8); N]) -> Self {
        Self(ranges)
    }

    pub(crate) const fn of(bytes: &[u8; N]) -> Self {
        let mut ranges = [(0, 0); N];
        let mut index = 0;
        while index < N {
            ranges[index] = (bytes[index], bytes[index]);
            index += 1;
        }
        Self(ranges)
    }

    #[inline(always)]
    pub(crate) fn has(self, byte: u8) -> bool {
        self.0.iter().any(|&(low, high)| byte.wrapping_sub(low) <= high - low)
    }

    /// Returns the first offset at or after `from` whose byte is in the set, or else the end.
    #[inline(always)]
    pub(crate) fn find(self, bytes: &[u8], from: usize) -> usize {
        self.search(bytes, from, true)
    }

    /// Returns the first offset at or after `from` whose byte is not in the set, or else the end.
    #[inline(always)]
    pub(crate) fn skip(self, bytes: &[u8], from: usize) -> usize {
        self.search(bytes, from, false)
    }

    /// Like [`Self::skip`], but returns `None` instead of searching the last few bytes. Searching
    /// those takes a function call, and a caller that makes no calls has fewer registers to save.
    #[inline(always)]
    pub(crate) fn try_skip(self, bytes: &[u8], from: usize) -> Option<usize> {
        self.search_blocks(bytes, from, false).ok().map(|(at, _)| at)
    }

    /// Returns how many bytes at the start of `block` are in the set.
    #[inline(always)]
    pub(crate) fn count_leading(self, block: &[u8; BLOCK]) -> usize {
        self.first(block, false).unwrap_or(BLOCK)
    }

    /// Returns the run of bytes at `from` that are in the set, which must be ASCII. Like
    /// [`Self::try_skip`], it returns `None` near the end of the input.
    #[inline(always)]
    pub(crate) fn text_of_members(self, bytes: &[u8], from: usize) -> Option<&str> {
        assert!(self.is_ascii());
        // The run nearly always ends in the first block, and a loop would load all its constants up
        // front.
        let end = match self.first(ahead(bytes, from)?, false) {
            Some(length) => from + length,
            None => self.try_skip(bytes, from + BLOCK)?,
        };
        // SAFETY: the search has read the bytes from `from` to `end`, and found them all to be ASCII.
        Some(unsafe { str::from_utf8_unchecked(bytes.get_unchecked(from..end)) })
    }

    /// Returns the text from `from` up to the first byte in the set, and that byte. The set must be
    /// ASCII. Like [`Self::try_skip`], it returns `None` near the end of the input.
    #[inline(always)]
    pub(crate) fn text_until(self, text: &str, from: usize) -> Option<(&str, u8)> {
        assert!(self.is_ascii());
        let is_boundary = ahead(text.as_bytes(), from)?[0] & 0xC0 != 0x80;
        let (end, byte) = self.search_blocks(text.as_bytes(), from, true).ok()?;
        // SAFETY: the search has read the bytes from `from` to `end`. A character starts at the first, and
        // at the second, which is ASCII.
        is_boundary.then(|| (unsafe { text.get_unchecked(from..end) }, byte))
    }

    #[inline(always)]
    fn is_ascii(self) -> bool {
        self.0.iter().all(|range| range.1.is_ascii())
    }

    #[inline(always)]
    fn search(self, bytes: &[u8], at: usize, member: bool) -> usize {
        match self.search_blocks(bytes, at, member) {
            Ok((at, _)) => at,
            Err(at) => self.search_tail(bytes, at, member),
        }
    }

    /// Returns the offset of the first match and its byte. If no whole block has a match, returns
    /// the offset of the remaining bytes as `Err`.
    #[inline(always)]
    fn search_blocks(
        self,
        bytes: &[u8],
        mut at: usize,
        member: bool,
    ) -> Result<(usize, u8), usize> {
        while let Some(block) = ahead(bytes, at) {
            if let Some(offset) = self.first(block, member) {
                return Ok((at + offset, block[offset % BLOCK]));
            }
            at += BLOCK;
        }
        Err(at)
    }

    #[cold]
    fn search_tail(self, bytes: &[u8], mut at: usize, member: bool) -> usize {
        while bytes.get(at).is_some_and(|&byte| self.has(byte) != member) {
            at += 1;
        }
        at
    }

    /// Appends the bytes from `at` up to the first that is in the set, or else to the end, and
    /// returns that offset. It copies whole blocks, and truncates the excess.
    #[inline(always)]
    pub(crate) fn push_until(self, out: &mut Vec<u8>, bytes: &[u8], mut at: usize) -> usize {
        loop {
            let (block, left) = (block_at(bytes, at), bytes.len() - at);
            let hit = self.first(&block, true);
            out.extend_from_slice(&block);
            if hit.is_none() && left > BLOCK {
                at += BLOCK;
                continue;
            }
            let count = hit.unwrap_or(BLOCK).min(left);
            out.truncate(out.len() - BLOCK + count);
            return at + count;
        }
    }

    /// Like [`Self::push_until`], for input that has a whole block after the byte that is searched
    /// for.
    #[inline(always)]
    pub(crate) fn push_until_padded(self, out: &mut Vec<u8>, bytes: &[u8], mut at: usize) -> usize {
        while let Some(block) = ahead(bytes, at) {
            let (length, hit) = (out.len(), self.first(block, true));
            out.extend_from_slice(block);
            if let Some(count) = hit {
                out.truncate(length + count);
                return at + count;
            }
            at += BLOCK;
        }
        at
    }

    /// Appends `text` from `at` on, with each `escape` byte and the letter after it replaced by that
    /// letter's entry in `letters`. Stops at the end, or at a byte of the set that starts no such
    /// escape, and returns that offset.
    #[inline(always)]
    pub(crate) fn push_unescaped(
        self,
        out: &mut String,
        (text, at): (&str, usize),
        (escape, letters): (u8, &[u8; 256]),
    ) -> usize {
        assert!(self.is_ascii() && self.has(escape));
        let decode = |first: u8, letter: u8| {
            Some(letters[usize::from(letter)] & 0x7F)
                .filter(|&byte| first == escape && letter.is_ascii() && byte != 0)
        };
        assert!(text.is_char_boundary(at));
        let mut rest = &text.as_bytes()[at..];
        // SAFETY: what is copied from `text` starts at a character boundary and ends at an ASCII
        // byte or at the end, and only ASCII is left out or added, so `out` is UTF-8 on return.
        // Each block is written within the capacity, and the length grows only over bytes of that
        // block.
        unsafe {
            let out = out.as_mut_vec();
            while let Some(window @ [block @ .., _]) = rest.first_chunk::<{ BLOCK + 1 }>() {
                out.reserve(BLOCK);
                let (length, end) = (out.len(), out.as_mut_ptr().add(out.len()));
                end.cast::<[u8; BLOCK]>().write(*block);
                let Some(plain) = self.first(block, true) else {
                    out.set_len(length + BLOCK);
                    rest = &rest[BLOCK..];
                    continue;
                };
                let Some(byte) = decode(block[plain], window[plain + 1]) else {
                    out.set_len(length + plain);
                    return text.len() - rest.len() + plain;
                };
                end.add(plain).write(byte);
                out.set_len(length + plain + 1);
                rest = &rest[plain + 2..];
            }
            while let [first, after @ ..] = rest {
                let decoded = after.first().and_then(|&letter| decode(*first, letter));
                let Some(byte) = decoded.or((!self.has(*first)).then_some(*first)) else { break };
                out.push(byte);
                rest = &after[usize::from(decoded.is_some())..];
            }
        }
        text.len() - rest.len()
    }

    /// Like [`Self::find`], but faster for input that may be short, such as a string that is being
    /// serialized.
    #[inline(always)]
    pub(crate) fn find_in_short(self, bytes: &[u8], mut at: usize) -> usize {
        while at < bytes.len() {
            if let Some(offset) = self.first(&block_at(bytes, at), true) {
                return bytes.len().min(at + offset);
            }
            at += BLOCK;
        }
        bytes.len()
    }

    /// Returns `true` if any byte is in the set. Input of 4 to 15 bytes is covered by two
    /// overlapping loads, with no loop.
    #[inline(always)]
    pub(crate) fn any(self, bytes: &[u8]) -> bool {
        let hit = |block: &[u8; BLOCK]| self.first(block, true).is_some();
        if let Some(last) = bytes.last_chunk() {
            return bytes.as_chunks().0.iter().any(hit) || hit(last);
        }
        let (low, high) = if let (Some(low), Some(high)) = (bytes.first_chunk(), bytes.last_chunk())
        {
            (u64::from_le_bytes(*low), u64::from_le_bytes(*high))
        } else if let (Some(low), Some(high)) = (bytes.first_chunk(), bytes.last_chunk()) {
            let word =
                u64::from(u32::from_le_bytes(*low)) | u64::from(u32::from_le_bytes(*high)) << 32;
            (word, word)
        } else {
            return bytes.iter().any(|&byte| self.has(byte));
        };
        hit(&(u128::from(low) | u128::from(high) << 64).to_le_bytes())
    }

    /// Returns how many bytes are in the set, which must not hold NUL.
    #[inline(always)]
    pub(crate) fn count(self, bytes: &[u8]) -> usize {
        let (mut at, mut count) = (0, 0);
        while at < bytes.len() {
            match self.mask(&block_at(bytes, at)) {
                0 => {}
                mask => count += mask.count_ones() as usize,
            }
            at += BLOCK;
        }
        count
    }

    /// Returns the offset of the last byte that is in the set.
    #[inline(always)]
    pub(crate) fn rfind(self, mut bytes: &[u8]) -> Option<usize> {
        while let Some((before, block)) = bytes.split_last_chunk() {
            if let Some(offset) = self.mask(block).checked_ilog2() {
                return Some(before.len() + offset as usize);
            }
            bytes = before;
        }
        bytes.iter().rposition(|&byte| self.has(byte))
    }

    /// Returns the offset of the block's first byte that is in the set if `member`, or that is not
    /// in it otherwise.
    #[inline(always)]
    fn first(self, block: &[u8; BLOCK], member: bool) -> Option<usize> {
        let hits = if member { self.mask(block) } else { self.mask(block) ^ 0xFFFF };
        (hits != 0).then(|| hits.trailing_zeros() as usize)
    }

    /// Returns one bit for each byte of the block, which is set if the byte is in the set.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[inline(always)]
    pub(crate) fn mask(self, block: &[u8; BLOCK]) -> u32 {
        use core::arch::x86_64::{
            _mm_cmpeq_epi8, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8, _mm_or_si128,
            _mm_set1_epi8, _mm_setzero_si128, _mm_sub_epi8,
        };
        // SAFETY: the `cfg` above guarantees SSE2. The one access to memory is an unaligned load
        // of exactly the sixteen bytes that `block` borrows.
        unsafe {
            let bytes = _mm_loadu_si128(block.as_ptr().cast());
            let mut found = _mm_setzero_si128();
            for (low, high) in self.0 {
                let inside = if low == high {
                    _mm_cmpeq_epi8(bytes, _mm_set1_epi8(low as i8))
                } else {
                    let above = _mm_sub_epi8(bytes, _mm_set1_epi8(low as i8));
                    _mm_cmpeq_epi8(_mm_min_epu8(above, _mm_set1_epi8((high - low) as i8)), above)
                };
                found = _mm_or_si128(found, inside);
            }
            _mm_movemask_epi8(found) as u32
        }
    }

    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    #[inline(always)]
    pub(crate) fn mask(self, block: &[u8; BLOCK]) -> u32 {
        self.mask_portable(block)
    }

    #[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
    #[inline(always)]
    fn mask_portable(self, block: &[u8; BLOCK]) -> u32 {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        const HIGH: u64 = ONES * 0x80;
        let mut mask = 0;
        for (half, word) in block.as_chunks().0.iter().enumerate() {
            let word = u64::from_le_bytes(*word);
            // With the high bits cleared, no sum carries into the next byte.
            let at_least = |bound: u8| (word & !HIGH) + ONES * u64::from(0x80 - bound);
            let inside = |&(low, high): &(u8, u8)| {
                let same_half = if low < 0x80 { !word } else { word };
                same_half & at_least(low & 0x7F) & !at_least((high & 0x7F) + 1)
            };
            let members = self.0.iter().map(inside).fold(0, |found, more| found | more) & HIGH;
            // The product gathers the eight high bits in its top byte.
            mask |= ((members.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32) << (8 * half);
        }
        mask
    }
}

/// Returns the block that starts at `at`, or `None` if fewer bytes are left. Fast paths access the
/// input through this, because it takes one comparison where slicing takes two or three.
#[inline(always)]
pub(crate) fn ahead(bytes: &[u8], at: usize) -> Option<&[u8; BLOCK]> {
    if at >= bytes.len().saturating_sub(BLOCK - 1) {
        unlikely();
        return None;
    }
    // SAFETY: `at + BLOCK <= bytes.len()`, and an array of bytes needs no alignment.
    Some(unsafe { &*bytes.as_ptr().add(at).cast() })
}

/// Marks a branch as rare, so that the compiler lays out the other one as a straight line.
#[cold]
#[inline]
pub(crate) fn unlikely() {}

/// Returns `true` if `name` is at `at`, with at least a block after it.
#[inline(always)]
pub(crate) fn starts_with(bytes: &[u8], at: usize, name: &[u8]) -> bool {
    let Some(end) = at.checked_add(name.len()) else { return false };
    // SAFETY: `at <= end`, and `ahead` has checked that `end` is in bounds.
    ahead(bytes, end).is_some() && same(unsafe { bytes.get_unchecked(at..end) }, name)
}

/// Returns the block that starts at `at`, padded with zeros past the end. It uses overlapping loads
/// to avoid a loop.
#[inline(always)]
fn block_at(bytes: &[u8], at: usize) -> [u8; BLOCK] {
    let rest = &bytes[at..];
    if let Some(block) = rest.first_chunk() {
        return *block;
    }
    let bits = 8 * rest.len() as u32;
    let value = if let Some(last) = bytes.last_chunk() {
        u128::from_le_bytes(*last).unbounded_shr(128 - bits)
    } else if let (Some(low), Some(high)) = (rest.first_chunk(), rest.last_chunk()) {
        u128::from(u64::from_le_bytes(*low))
            | u128::from(u64::from_le_bytes(*high).unbounded_shr(128 - bits)) << 64
    } else if let (Some(low), Some(high)) = (rest.first_chunk(), rest.last_chunk()) {
        (u64::from(u32::from_le_bytes(*low)) | u64::from(u32::from_le_bytes(*high)) << (bits - 32))
            .into()
    } else {
        rest.iter().rev().fold(0u32, |word, &byte| word << 8 | u32::from(byte)).into()
    };
    value.to_le_bytes()
}

/// Returns a lookup table of the bytes from `low` to `high`, without those in `except`.
pub(crate) const fn table(low: u8, high: u8, except: &[u8]) -> [bool; 256] {
    let mut table = [false; 256];
    let mut index = low as usize;
    while index <= high as usize {
        table[index] = true;
        index += 1;
    }
    index = 0;
    while index < except.len() {
        table[except[index] as usize] = false;
        index += 1;
    }
    table
}

/// Returns `true` if two slices are equal. It is meant for short keys, and avoids a call to
/// `memcmp`.
#[inline(always)]
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    a.len() == b.len()
        && if a.len() < 4 {
            // These three positions cover every byte.
            a.first() == b.first() && a.last() == b.last() && a.get(1) == b.get(1)
        } else if a.len() <= 8 {
            ends::<4>(a, b)
        } else if a.len() <= 16 {
            ends::<8>(a, b)
        } else {
            unlikely();
            let mut blocks = a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0);
            a.last_chunk::<16>() == b.last_chunk() && blocks.all(|(a, b)| a == b)
        }
}

/// Appends `open`, `text` and `close`, with one check of the capacity and one change of the length.
#[inline(always)]
pub(crate) fn push_between(out: &mut Vec<u8>, open: &[u8], text: &[u8], close: &[u8]) {
    let added = open.len() + text.len() + close.len();
    out.reserve(added);
    let (length, mut at) = (out.len(), out.as_mut_ptr());
    // SAFETY: there is room for `added` bytes after `length`, and the three parts fill exactly
    // those before the length is set. None overlaps `out`, which is borrowed mutably.
    unsafe {
        at = at.add(length);
        for part in [open, text, close] {
            at.copy_from_nonoverlapping(part.as_ptr(), part.len());
            at = at.add(part.len());
        }
        out.set_len(length + added);
    }
}

/// Appends a finite float as ryu prints it, with no copy through a buffer.
#[inline]
pub(crate) fn push_by_ryu(out: &mut Vec<u8>, value: f64) {
    out.reserve(24);
    // SAFETY: ryu documents that it writes at most 24 bytes, for which there is room, and it returns
    // how many it has written. For a value that is not finite they are merely wrong.
    unsafe {
        let written = ryu::raw::format64(value, out.as_mut_ptr().add(out.len()));
        out.set_len(out.len() + written);
    }
}

/// Like `String::from_utf8`, with a SIMD check.
#[inline]
pub(crate) fn into_string(bytes: Vec<u8>) -> Result<String, Vec<u8>> {
    if simdutf8::basic::from_utf8(&bytes).is_err() {
        return Err(bytes);
    }
    // SAFETY: the bytes were just found to be UTF-8.
    Ok(unsafe { String::from_utf8_unchecked(bytes) })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SET: ByteSet<5> =
        ByteSet::ranges([(0, 0x1F), (b'"', b'"'), (b'0', b'9'), (0x7F, 0x7F), (0xC2, 0xE2)]);

    #[test]
    fn vector_and_portable_paths_agree_on_every_byte_in_every_lane() {
        for (filler, byte, lane) in [b'a', b'"', 0xFF].into_iter().flat_map(|filler| {
            (0..=255).flat_map(move |byte| (0..BLOCK).map(move |lane| (filler, byte, lane)))
        }) {
            let mut block = [filler; BLOCK];
            block[lane] = byte;
            let expected = (0..BLOCK).map(|lane| u32::from(SET.has(block[lane])) << lane).sum();
            assert_eq!((SET.mask(&block), SET.mask_portable(&block)), (expected, expected));
        }
    }

    #[test]
    fn searches_are_right_at_every_length_and_alignment() {
        for (from, length) in (0..BLOCK).flat_map(|from| (0..50).map(move |length| (from, length)))
        {
            let end = from + length;
            for hit in from..=end {
                let (mut sparse, mut dense) = (vec![0xE9; end + 1], vec![b'7'; end + 1]);
                (sparse[hit], dense[hit]) = (b'"', b'x');
                assert_eq!(SET.find(&sparse[..end], from), hit);
                assert_eq!(SET.skip(&dense[..end], from), hit);
                assert!(
                    SET.try_skip(&dense[..end], from).map_or(end - hit < BLOCK, |at| at == hit)
                );
                assert_eq!(
                    ByteSet::of(b"7").count(&dense[from..end]),
                    length - usize::from(hit < end)
                );
                assert_eq!(SET.rfind(&sparse[..end]), (hit < end).then_some(hit));
                assert_eq!(SET.find_in_short(&sparse[..end], from), hit);
                let mut copy = vec![1];
                assert_eq!(SET.push_until(&mut copy, &sparse[..end], from), hit);
                assert_eq!(copy[1..], sparse[from..hit]);
                let padded = [&sparse[..], &[0xE9; BLOCK]].concat();
                assert_eq!(SET.push_until_padded(&mut copy, &padded, from), hit);
                assert_eq!(copy[1 + hit - from..], sparse[from..hit]);
                assert_eq!(SET.any(&sparse[from..end]), hit < end);
                assert_eq!(same(&dense[from..end], &vec![b'7'; length]), hit == end);
            }
        }
    }

    #[test]
    fn texts_agree_with_slicing() {
        let text = "ab\"é😀c\"".repeat(6) + &"a".repeat(40) + "\"" + &"é".repeat(20);
        let letters = ByteSet::ranges([(b'a', b'z')]);
        for at in (0..text.len() + 3).chain([usize::MAX]) {
            let rest = text.as_bytes().get(at..).unwrap_or_default();
            assert_eq!(ahead(text.as_bytes(), at), rest.first_chunk());
            let quoted = text.get(at..).and_then(|rest| Some((rest.split_once('"')?.0, b'"')));
            assert_eq!(ByteSet::of(b"\"").text_until(&text, at), quoted);
            let is_there = rest.starts_with(b"ab") && rest.len() >= 2 + BLOCK;
            assert_eq!(starts_with(text.as_bytes(), at, b"ab"), is_there);
            let length = rest.iter().take_while(|byte| byte.is_ascii_lowercase()).count();
            let found = letters.text_of_members(text.as_bytes(), at).map(str::as_bytes);
            assert_eq!(found, (rest.len() >= BLOCK).then(|| &rest[..length]));
        }
    }

    #[test]
    fn push_unescaped_agrees_with_replacing() {
        let pieces = ["a", "é😀", "\\n", "0123456789abcd", "\\\\"];
        let ends = ["", "\"", "\\", "\\x", "\\é", "\"0123456789abcdef", "\\x0123456789abcdef"];
        for (number, end) in (0..5usize.pow(5)).flat_map(|number| ends.map(|end| (number, end))) {
            let parts = [0, 1, 2, 3, 4].map(|place| pieces[number / 5usize.pow(place) % 5]);
            let (text, mut out) = (format!("é{}{end}", parts.concat()), String::from("é"));
            let escapes = (b'\\', &crate::text::escape::COMMON);
            let stop = ByteSet::of(b"\"\\").push_unescaped(&mut out, (&text, 2), escapes);
            let decoded = parts.map(|part| part.replace("\\n", "\n").replace("\\\\", "\\"));
            assert_eq!((out, stop), (format!("é{}", decoded.concat()), text.len() - end.len()));
        }
    }

    #[test]
    fn push_between_agrees_with_concatenation() {
        for (held, length) in (0..20).flat_map(|held| (0..40).map(move |length| (held, length))) {
            let (mut out, text) = (vec![1; held], vec![3; length]);
            push_between(&mut out, &[2; 2][..held % 3], &text, &[4]);
            assert_eq!(out, [&vec![1; held], &[2; 2][..held % 3], &text, &[4]].concat());
        }
    }

    #[test]
    fn push_by_ryu_agrees_with_ryus_buffer() {
        for value in
            [0.0, -1.5, 1e16, -f64::MIN_POSITIVE, -1.234_567_890_123_456_7e-5, f64::MIN, 5e-324]
        {
            let mut out = vec![b'['];
            push_by_ryu(&mut out, value);
            assert_eq!(&out[1..], ryu::Buffer::new().format(value).as_bytes());
        }
    }

    #[test]
    fn into_string_agrees_with_the_standard_library() {
        for length in 0..140 {
            for tail in [&b""[..], "é".as_bytes(), b"\xC3", b"\xED\xA0\x80", b"\xFFa"] {
                let bytes = [&vec![b'a'; length], tail].concat();
                assert_eq!(into_string(bytes.clone()).ok(), String::from_utf8(bytes).ok());
            }
        }
    }
}
