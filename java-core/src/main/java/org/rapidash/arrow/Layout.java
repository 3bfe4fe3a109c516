package org.rapidash.arrow;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.arrow.flatbuf.Block;
import org.apache.arrow.flatbuf.DictionaryBatch;
import org.apache.arrow.flatbuf.Endianness;
import org.apache.arrow.flatbuf.Footer;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.MetadataVersion;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.flatbuf.Schema;

/** The metadata of an Arrow IPC file or stream: its schema, and where each batch lies. */
final class Layout {
  private static final byte[] MAGIC = "ARROW1".getBytes(StandardCharsets.US_ASCII);
  private static final int CONTINUATION = -1;

  /** A batch's metadata, and the range of the file that holds its buffers. */
  record Batch(RecordBatch metadata, long body, long bodyLength, boolean unionsHaveValidity) {}

  Schema schema;
  final List<Batch> batches = new ArrayList<>();

  /** The batches of each dictionary id: the first, and its deltas. */
  final Map<Long, List<Batch>> dictionaries = new HashMap<>();

  private final Mapping file;

  Layout(Mapping file) {
    this.file = file;
    if (hasMagicAt(0)) {
      readFooter();
    } else {
      for (long position = 0; position >= 0 && position < file.size(); ) {
        position = readMessage(position);
      }
    }
    Unreadable.unless(schema != null, "it has no schema");
    Unreadable.unless(schema.endianness() == Endianness.Little, "it is big-endian");
  }

  private boolean hasMagicAt(long position) {
    return position + MAGIC.length <= file.size()
        && Arrays.equals(bytes(position, MAGIC.length).array(), MAGIC);
  }

  private void readFooter() {
    long lengthAt = file.size() - MAGIC.length - Integer.BYTES;
    Unreadable.unless(lengthAt > 0 && hasMagicAt(lengthAt + Integer.BYTES), "its end is missing");
    int length = file.getInt(lengthAt);
    Footer footer = Footer.getRootAsFooter(bytes(lengthAt - length, length));
    schema = footer.schema();
    Block block = new Block();
    for (int i = 0; i < footer.dictionariesLength(); i++) {
      Unreadable.unless(
          readMessage(footer.dictionaries(block, i).offset()) > 0, "a batch is empty");
    }
    for (int i = 0; i < footer.recordBatchesLength(); i++) {
      int before = batches.size();
      readMessage(footer.recordBatches(block, i).offset());
      Unreadable.unless(batches.size() > before, "a batch is missing");
    }
  }

  /** Returns where the next message starts, or -1 at the end mark. */
  private long readMessage(long position) {
    long start = position + Integer.BYTES;
    int length = bytes(position, Integer.BYTES).getInt();
    if (length == CONTINUATION) {
      length = bytes(start, Integer.BYTES).getInt();
      start += Integer.BYTES;
    }
    if (length == 0) {
      return -1;
    }
    Message message = Message.getRootAsMessage(bytes(start, length));
    long body = start + length;
    requireInside(body, message.bodyLength());
    boolean old = message.version() < MetadataVersion.V5;
    switch (message.headerType()) {
      case MessageHeader.Schema -> schema = (Schema) message.header(new Schema());
      case MessageHeader.RecordBatch -> {
        RecordBatch metadata = (RecordBatch) message.header(new RecordBatch());
        batches.add(new Batch(metadata, body, message.bodyLength(), old));
      }
      case MessageHeader.DictionaryBatch -> {
        DictionaryBatch metadata = (DictionaryBatch) message.header(new DictionaryBatch());
        List<Batch> parts = dictionaries.computeIfAbsent(metadata.id(), id -> new ArrayList<>());
        // A replacement is marked by null: it is an error only for a column that is read.
        boolean replaces = !parts.isEmpty() && !metadata.isDelta();
        parts.add(replaces ? null : new Batch(metadata.data(), body, message.bodyLength(), old));
      }
      default -> throw new Unreadable("it holds a message that is not part of a table");
    }
    return body + message.bodyLength();
  }

  /** A copy, since metadata outlives the mapping in messages and is small. */
  private ByteBuffer bytes(long position, int length) {
    requireInside(position, length);
    byte[] bytes = new byte[length];
    file.copy(position, bytes, 0, length);
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private void requireInside(long position, long length) {
    Unreadable.unless(
        position >= 0 && length >= 0 && length <= file.size() - position, "it is cut short");
  }
}
