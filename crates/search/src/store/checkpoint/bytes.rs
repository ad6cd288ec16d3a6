//! The format's primitive values, all little-endian.

use boxshave_interval::Interval;

/// A value, or what is wrong with the bytes that should hold it.
pub(super) type Decoded<T> = Result<T, String>;

#[derive(Default)]
pub(super) struct Writer(pub(super) Vec<u8>);

impl Writer {
    pub(super) fn tag(&mut self, tag: u8) {
        self.0.push(tag);
    }

    pub(super) fn flag(&mut self, flag: bool) {
        self.tag(flag.into());
    }

    pub(super) fn number(&mut self, number: u64) {
        self.0.extend(number.to_le_bytes());
    }

    pub(super) fn size(&mut self, size: usize) {
        self.number(size as u64);
    }

    pub(super) fn float(&mut self, x: f64) {
        self.number(x.to_bits());
    }

    pub(super) fn interval(&mut self, x: Interval) {
        self.float(x.lo());
        self.float(x.hi());
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) {
        self.size(bytes.len());
        self.0.extend(bytes);
    }

    pub(super) fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    pub(super) fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        let items = items.into_iter();
        self.size(items.len());
        items.for_each(|item| write(self, item));
    }

    pub(super) fn option<T>(&mut self, item: Option<T>, write: impl FnOnce(&mut Self, T)) {
        self.flag(item.is_some());
        if let Some(item) = item {
            write(self, item);
        }
    }
}

/// Trusts no length, so it allocates only in proportion to what it has read.
pub(super) struct Reader<'a>(pub(super) &'a [u8]);

const ENDS_EARLY: &str = "it ends in the middle of a value";

impl<'a> Reader<'a> {
    fn array<const N: usize>(&mut self) -> Decoded<[u8; N]> {
        let (first, rest) = self.0.split_first_chunk().ok_or(ENDS_EARLY)?;
        self.0 = rest;
        Ok(*first)
    }

    pub(super) fn tag(&mut self) -> Decoded<u8> {
        self.array().map(u8::from_le_bytes)
    }

    pub(super) fn flag(&mut self) -> Decoded<bool> {
        match self.tag()? {
            0 => Ok(false),
            1 => Ok(true),
            other => Err(format!("a flag is {other}, not 0 or 1")),
        }
    }

    pub(super) fn number(&mut self) -> Decoded<u64> {
        self.array().map(u64::from_le_bytes)
    }

    pub(super) fn below(&mut self, limit: usize, what: &str) -> Decoded<usize> {
        let number = self.number()?;
        let size = usize::try_from(number).ok().filter(|&size| size < limit);
        size.ok_or_else(|| format!("{what} {number} is out of range"))
    }

    pub(super) fn one_of<T: Clone>(&mut self, items: &[T], what: &str) -> Decoded<T> {
        Ok(items[self.below(items.len(), what)?].clone())
    }

    pub(super) fn float(&mut self) -> Decoded<f64> {
        self.number().map(f64::from_bits)
    }

    pub(super) fn interval(&mut self) -> Decoded<Interval> {
        let (lo, hi) = (self.float()?, self.float()?);
        let x = Interval::new(lo, hi);
        if x.lo() == lo && x.hi() == hi { Ok(x) } else { Err(format!("[{lo:?}, {hi:?}] is no interval")) }
    }

    /// The length of a list, which the bytes that are left must be able to hold.
    pub(super) fn length(&mut self) -> Decoded<usize> {
        self.below(self.0.len().saturating_sub(7), "length")
    }

    pub(super) fn bytes(&mut self) -> Decoded<&'a [u8]> {
        let length = self.length()?;
        Ok(self.0.split_off(..length).ok_or(ENDS_EARLY)?)
    }

    pub(super) fn text(&mut self) -> Decoded<&'a str> {
        str::from_utf8(self.bytes()?).map_err(|_| "a text is not UTF-8".to_owned())
    }

    pub(super) fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Decoded<T>) -> Decoded<Vec<T>> {
        (0..self.length()?).map(|_| read(self)).collect()
    }

    pub(super) fn option<T>(&mut self, read: impl FnOnce(&mut Self) -> Decoded<T>) -> Decoded<Option<T>> {
        self.flag()?.then(|| read(self)).transpose()
    }

    /// Reads a whole part, and names it in any error.
    pub(super) fn part<T>(&mut self, name: &str, read: impl FnOnce(&mut Self) -> Decoded<T>) -> Decoded<T> {
        read(self).map_err(|fault| format!("in the {name}, {fault}"))
    }

    pub(super) fn finish(&self) -> Decoded<()> {
        if self.0.is_empty() { Ok(()) } else { Err(format!("{} bytes are left over", self.0.len())) }
    }
}
