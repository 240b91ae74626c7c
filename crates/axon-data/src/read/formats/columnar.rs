//! Parquet and Arrow IPC (Feather), read from a memory map one batch at a time.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, RecordBatch};
use arrow_buffer::{ArrowNativeType, Buffer};
use arrow_ipc::reader::{FileDecoder, read_footer_length};
use arrow_ipc::{Block, Message, convert, root_as_footer, root_as_message};
use arrow_schema::{DataType, SchemaRef, TimeUnit};
use axon_core::Result;
use bytes::Bytes;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use super::guarded;
use crate::calendar::{DAY, SECOND};
use crate::read::table::{About, Format, NAMES_LINE, Table, Visit};
use crate::read::values::Cell;
use crate::read::values::stamp::Stamp;
use crate::text::Source;

/// How many cells are converted at a time.
const STRIDE: usize = 1 << 15;

type Batches<'a> = Box<dyn Iterator<Item = Result<RecordBatch>> + 'a>;

pub struct Columnar {
    about: About,
    source: Source,
    bytes: Bytes,
}

impl Columnar {
    pub fn open(source: &Source, format: Format) -> Result<Self> {
        let about = About::new(&source.name, format);
        Ok(Self { about, source: source.clone(), bytes: Bytes::from_owner(source.bytes()?) })
    }

    fn within_size(&self, bytes: i64) -> Result<()> {
        let limits = &self.source.limits;
        if bytes as u64 > limits.file_bytes {
            Err(limits.file_too_large().at(&self.about.name))
        } else {
            Ok(())
        }
    }

    fn parquet(&self) -> Result<(SchemaRef, Batches<'_>)> {
        let damaged = |cause| self.source.damaged(cause);
        let builder =
            ParquetRecordBatchReaderBuilder::try_new(self.bytes.clone()).map_err(damaged)?;
        let schema = builder.schema().clone();
        let width = schema.fields().len().max(1);
        // Runs of one value take no room in the file, and eight bytes each once read.
        let sizes = builder.metadata().row_groups().iter().map(|group| {
            group.total_byte_size().max(
                group.num_rows().saturating_mul(8 * width.min(self.source.limits.columns) as i64),
            )
        });
        self.within_size(sizes.fold(0, i64::saturating_add))?;
        let batches = builder.with_batch_size(STRIDE.div_ceil(width)).build().map_err(damaged)?;
        Ok((
            schema,
            Box::new(batches.map(|batch| batch.map_err(|cause| self.source.damaged(cause)))),
        ))
    }

    fn arrow(&self) -> Result<(SchemaRef, Batches<'_>)> {
        let unsound = || self.source.damaged("its index does not match its content");
        let (schema, blocks) = arrow_index(&self.bytes).ok_or_else(unsound)?;
        let mut size = 0_i64;
        let mut messages = Vec::new();
        for block in blocks {
            let (range, message) = message_in(&self.bytes, &block).ok_or_else(unsound)?;
            let body = &self.bytes[range.start + block.metaDataLength() as usize..range.end];
            size = size.saturating_add(unpacked_size(&message, body).ok_or_else(unsound)?);
            messages.push((block, range, message));
        }
        self.within_size(size)?;
        let version = messages
            .first()
            .map_or(arrow_ipc::MetadataVersion::V5, |(.., message)| message.version());
        let mut decoder = FileDecoder::new(schema.clone(), version);
        let batches = messages.into_iter().filter_map(move |(block, range, message)| {
            let buffer = Buffer::from(self.bytes.slice(range));
            let batch = match message.header_as_dictionary_batch() {
                Some(_) => decoder.read_dictionary(&block, &buffer).map(|()| None),
                None => decoder.read_record_batch(&block, &buffer),
            };
            batch.map_err(|cause| self.source.damaged(cause)).transpose()
        });
        Ok((schema, Box::new(batches)))
    }
}

/// The schema and the messages: from the footer of a file, or by walking a stream.
fn arrow_index(bytes: &[u8]) -> Option<(SchemaRef, Vec<Block>)> {
    if bytes.starts_with(b"ARROW1") {
        let (rest, trailer) = bytes.split_last_chunk::<10>()?;
        let start = rest.len().checked_sub(read_footer_length(*trailer).ok()?)?;
        let footer = root_as_footer(&rest[start..]).ok()?;
        let blocks =
            [footer.dictionaries(), footer.recordBatches()].into_iter().flatten().flatten();
        return Some((
            Arc::new(convert::try_fb_to_schema(footer.schema()?).ok()?),
            blocks.copied().collect(),
        ));
    }
    let (mut schema, mut blocks, mut at) = (None, Vec::new(), 0);
    while at < bytes.len() {
        let (prefix, rest) = bytes[at..].split_first_chunk::<8>()?;
        let length = i32::from_le_bytes(*prefix.last_chunk()?);
        if length == 0 {
            break;
        }
        let message = root_as_message(rest.get(..usize::try_from(length).ok()?)?).ok()?;
        let block = Block::new(at as i64, length.checked_add(8)?, message.bodyLength());
        match message.header_as_schema() {
            Some(found) => schema = convert::try_fb_to_schema(found).ok(),
            None => blocks.push(block),
        }
        at = message_in(bytes, &block)?.0.end;
    }
    Some((Arc::new(schema?), blocks))
}

fn message_in<'a>(bytes: &'a [u8], block: &Block) -> Option<(Range<usize>, Message<'a>)> {
    let [start, head, body] = [block.offset(), block.metaDataLength().into(), block.bodyLength()]
        .map(|n| usize::try_from(n).ok());
    let range = start?..start?.checked_add(head?)?.checked_add(body?)?;
    let head = bytes.get(range.clone())?.get(..head?)?;
    // Files from before Arrow 0.15 have no continuation marker.
    let message = head.strip_prefix(&[0xff; 4]).unwrap_or(head).get(4..)?;
    Some((range, root_as_message(message).ok()?))
}

/// The memory that a message asks for. The decoder allocates whatever a buffer declares.
fn unpacked_size(message: &Message, body: &[u8]) -> Option<i64> {
    let batch = message
        .header_as_record_batch()
        .or_else(|| message.header_as_dictionary_batch()?.data())?;
    let sizes = batch.buffers()?.iter().map(|buffer| {
        let packed = body
            .get(usize::try_from(buffer.offset()).ok()?..)?
            .get(..usize::try_from(buffer.length()).ok()?)?;
        let declared = packed.first_chunk().filter(|_| batch.compression().is_some());
        Some(declared.map_or(0, |size| i64::from_le_bytes(*size)).max(buffer.length()))
    });
    sizes.into_iter().try_fold(batch.length().max(0), |sum, size| Some(sum.saturating_add(size?)))
}

impl Table for Columnar {
    fn about(&self) -> &About {
        &self.about
    }

    fn scan(&self, visit: Visit) -> Result<()> {
        let source = &self.source;
        let open =
            || if self.about.format == Format::Parquet { self.parquet() } else { self.arrow() };
        let (schema, mut batches) = guarded(source, open)?;
        let names: Vec<Cell> =
            schema.fields().iter().map(|field| Cell::from_text(field.name())).collect();
        let width = names.len();
        if width > source.limits.columns {
            return Err(source.limits.too_many_columns().at(&source.name));
        }
        if width == 0 || visit(NAMES_LINE, &names)?.is_break() {
            return Ok(());
        }
        let mut line = NAMES_LINE;
        while let Some(batch) = guarded(source, || batches.next().transpose())? {
            let stride = STRIDE.div_ceil(width);
            for start in (0..batch.num_rows()).step_by(stride) {
                source.cancel().check()?;
                let part = batch.slice(start, stride.min(batch.num_rows() - start));
                let mut cells = vec![Cell::Empty; part.num_rows() * width];
                guarded(source, || {
                    for (column, array) in part.columns().iter().enumerate() {
                        let slots = cells[column..].iter_mut().step_by(width);
                        slots.zip(cells_of(array)).for_each(|(slot, cell)| *slot = cell);
                    }
                    Ok(())
                })?;
                for row in cells.chunks(width) {
                    line += 1;
                    if visit(line, row)? == ControlFlow::Break(()) {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }
}

/// The values of any array of fixed width, whatever its logical type.
fn values<T: ArrowNativeType>(array: &dyn Array) -> Vec<T> {
    array.to_data().buffer::<T>(0)[..array.len()].to_vec()
}

fn integers(array: &dyn Array) -> Vec<i64> {
    fn widened<T: ArrowNativeType>(array: &dyn Array) -> Vec<i64> {
        values::<T>(array).into_iter().map(|value| value.to_i64().unwrap_or(i64::MAX)).collect()
    }
    match (array.data_type().primitive_width(), array.data_type().is_unsigned_integer()) {
        (Some(1), false) => widened::<i8>(array),
        (Some(1), true) => widened::<u8>(array),
        (Some(2), false) => widened::<i16>(array),
        (Some(2), true) => widened::<u16>(array),
        (Some(4), false) => widened::<i32>(array),
        (Some(4), true) => widened::<u32>(array),
        (_, true) => widened::<u64>(array),
        (_, false) => values(array),
    }
}

/// A column of a type that cannot be a time, a number or a name is empty.
fn cells_of(array: &dyn Array) -> Vec<Cell<'_>> {
    fn text(text: Option<&str>) -> Cell<'_> {
        text.map_or(Cell::Empty, Cell::from_text)
    }
    let times = |unit: i64, zoned: bool| {
        let time = |count: i64| {
            count
                .checked_mul(unit)
                .map_or(Cell::Integer(count), |time| Cell::Time(Stamp { time, zoned }))
        };
        integers(array).into_iter().map(time).collect()
    };
    let nanoseconds = |unit: &TimeUnit| match unit {
        TimeUnit::Second => SECOND,
        TimeUnit::Millisecond => 1_000_000,
        TimeUnit::Microsecond => 1000,
        TimeUnit::Nanosecond => 1,
    };
    let decimal = |digits: i128, scale: &i8| {
        format!("{digits}e{}", -i32::from(*scale)).parse().map_or(Cell::Empty, Cell::Float)
    };
    let mut cells: Vec<Cell> = match array.data_type() {
        DataType::Float64 => values(array).into_iter().map(Cell::Float).collect(),
        DataType::Float32 => {
            values::<f32>(array).into_iter().map(|value| Cell::Float(value.into())).collect()
        }
        kind if kind.is_integer() => integers(array).into_iter().map(Cell::Integer).collect(),
        DataType::Decimal128(_, scale) => {
            values(array).into_iter().map(|digits| decimal(digits, scale)).collect()
        }
        DataType::Decimal32(_, scale) | DataType::Decimal64(_, scale) => {
            integers(array).into_iter().map(|digits| decimal(digits.into(), scale)).collect()
        }
        DataType::Timestamp(unit, zone) => times(nanoseconds(unit), zone.is_some()),
        DataType::Time32(unit) | DataType::Time64(unit) => times(nanoseconds(unit), false),
        DataType::Date32 => times(DAY, false),
        DataType::Date64 => times(1_000_000, false),
        DataType::Utf8 => array.as_string::<i32>().iter().map(text).collect(),
        DataType::LargeUtf8 => array.as_string::<i64>().iter().map(text).collect(),
        DataType::Utf8View => array.as_string_view().iter().map(text).collect(),
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            let entries = cells_of(dictionary.values());
            let entry = |key: i64| entries.get(key as usize).cloned().unwrap_or_default();
            integers(dictionary.keys()).into_iter().map(entry).collect()
        }
        _ => Vec::new(),
    };
    if let Some(nulls) = array.nulls() {
        cells
            .iter_mut()
            .zip(nulls)
            .filter(|(_, is_valid)| !is_valid)
            .for_each(|(cell, _)| *cell = Cell::Empty);
    }
    cells
}
