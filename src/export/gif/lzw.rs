//! GIF's LZW, for an encoder that chooses its own strings. It keeps the very table that a decoder builds.

/// A string of indices, by its place in the table. The first 256 are the single indices.
pub(super) type Code = u16;

const CLEAR: Code = 256;
const END: Code = 257;
const FIRST_FREE: usize = 258;
const CODES: usize = 4096;

pub(super) struct Table {
    /// For each string, the one that it extends, and its last index.
    strings: Vec<(Code, u8)>,
    /// For each string, those that extend it, each with the index that it adds.
    extensions: Vec<Vec<(u8, Code)>>,
    /// The string that was written last. The next one's first index will extend it.
    last: Option<Code>,
    /// The codes so far, each with its number of bits.
    pub written: Vec<(Code, u8)>,
}

impl Table {
    pub fn new() -> Self {
        let strings = (0..FIRST_FREE).map(|index| (CLEAR, index as u8)).collect();
        Self { strings, extensions: vec![Vec::new(); CODES], last: None, written: Vec::new() }
    }

    pub fn is_full(&self) -> bool {
        self.strings.len() == CODES
    }

    pub fn extensions(&self, code: Code) -> &[(u8, Code)] {
        &self.extensions[usize::from(code)]
    }

    /// Adds what the table gains if the next string starts with this index. That string may use it already.
    pub fn begin(&mut self, first: u8) -> bool {
        let Some(last) = self.last else { return false };
        self.extensions[usize::from(last)].push((first, self.strings.len() as Code));
        self.strings.push((last, first));
        true
    }

    /// Takes back a [`Self::begin`] that added something.
    pub fn take_back(&mut self) {
        if let Some((last, _)) = self.strings.pop() {
            self.extensions[usize::from(last)].pop();
        }
    }

    /// Writes the string that starts with `first`, and replaces `indices` with it.
    pub fn write(&mut self, first: u8, code: Code, indices: &mut Vec<u8>) {
        self.put(code);
        self.begin(first);
        self.last = Some(code);
        indices.clear();
        let mut rest = code;
        while rest != CLEAR {
            let (shorter, index) = self.strings[usize::from(rest)];
            indices.push(index);
            rest = shorter;
        }
        indices.reverse();
    }

    pub fn clear(&mut self) {
        self.put(CLEAR);
        self.extensions[..self.strings.len()].iter_mut().for_each(Vec::clear);
        self.strings.truncate(FIRST_FREE);
        self.last = None;
    }

    /// A code has the bits that the first free one needs.
    fn put(&mut self, code: Code) {
        self.written.push((code, self.strings.len().min(CODES - 1).ilog2() as u8 + 1));
    }
}

/// A frame's data, from the codes of its parts. Each of those ends with the table cleared.
pub(super) fn pack(parts: &[Vec<(Code, u8)>]) -> Vec<u8> {
    // It starts with the bits of an index.
    let (mut bytes, mut pending, mut count) = (vec![8], 0_u32, 0);
    for &(code, bits) in [&(CLEAR, 9)].into_iter().chain(parts.iter().flatten()).chain([&(END, 9)]) {
        pending |= u32::from(code) << count;
        count += bits;
        while count >= 8 {
            bytes.push(pending as u8);
            pending >>= 8;
            count -= 8;
        }
    }
    bytes.extend((count > 0).then_some(pending as u8));
    bytes
}
