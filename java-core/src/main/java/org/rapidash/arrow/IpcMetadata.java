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
import org.apache.arrow.flatbuf.Footer;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.MetadataVersion;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.flatbuf.Schema;

/** The metadata of an Arrow IPC file or stream: its schema, and where each batch lies. */
final class IpcMetadata {
  private static final byte[] MAGIC = "ARROW1".getBytes(StandardCharsets.US_ASCII);
  private static final int CONTINUATION = -1;
  private static final int END = -1;

  /** How Arrow 0.17 marked a compressed batch. */
  private static final String OLD_COMPRESSION = "ARROW:experimental_compression";

  /** {@code dictionaries} has, for each id, the first batch and the deltas that apply here. */
  record Batch(
      RecordBatch metadata,
      Region body,
      boolean unionsHaveValidity,
      Map<Long, List<Batch>> dictionaries) {}

  final boolean isStream;
  final List<Batch> batches = new ArrayList<>();
  Schema schema;

  /** Where in the file the footer or the message with the schema starts. */
  long schemaAt;

  boolean isCompressed;
  boolean replacesDictionary;

  private final Region file;
  private Map<Long, List<Batch>> dictionaries = new HashMap<>();
  private boolean dictionariesAreInUse;

  IpcMetadata(Region file) {
    this.file = file;
    isStream = !hasMagicAt(0);
    if (isStream) {
      readStream();
    } else {
      readFooter();
    }
    Unreadable.unless(schema != null, "it has no schema");
  }

  private boolean hasMagicAt(long position) {
    return position + MAGIC.length <= file.size()
        && Arrays.equals(bytes(position, MAGIC.length).array(), MAGIC);
  }

  /** Readers that are more lenient lose rows in silence. */
  private void readStream() {
    long position = 0;
    for (long next = 0; next != END; next = readMessage(position)) {
      position = next;
      // The format lets a stream stop without its marker, but so does a copy that broke off.
      Unreadable.unless(position < file.size(), "its end marker is missing");
    }
    if (file.size() - position >= 3 * Integer.BYTES) {
      // Zeros where a marked message should be are the unwritten rest of such a copy.
      boolean isMarked = intAt(position) == CONTINUATION;
      Unreadable.unless(isMarked || intAt(0) != CONTINUATION, "its end marker is missing");
      Unreadable.unless(file.getLong(position + Integer.BYTES) == 0, "more data follows its end");
    }
  }

  private int intAt(long position) {
    return bytes(position, Integer.BYTES).getInt();
  }

  private void readFooter() {
    long lengthAt = file.size() - MAGIC.length - Integer.BYTES;
    Unreadable.unless(lengthAt > 0 && hasMagicAt(lengthAt + Integer.BYTES), "its end is missing");
    int length = intAt(lengthAt);
    schemaAt = lengthAt - length;
    Footer footer = Footer.getRootAsFooter(bytes(schemaAt, length));
    schema = footer.schema();
    Block block = new Block();
    for (int i = 0; i < footer.dictionariesLength(); i++) {
      long next = readMessage(footer.dictionaries(block, i).offset());
      Unreadable.unless(next != END && batches.isEmpty(), "a dictionary is missing");
    }
    for (int i = 0; i < footer.recordBatchesLength(); i++) {
      readMessage(footer.recordBatches(block, i).offset());
      Unreadable.unless(batches.size() > i, "a batch is missing");
    }
    Unreadable.unless(!replacesDictionary, "it has two dictionaries for one column");
  }

  /** Returns where the next message starts. */
  private long readMessage(long position) {
    long start = position + Integer.BYTES;
    int length = intAt(position);
    if (length == CONTINUATION) { // Absent before Arrow 0.15.
      length = intAt(start);
      start += Integer.BYTES;
    }
    if (length == 0) {
      return END;
    }
    Message message = Message.getRootAsMessage(bytes(start, length));
    Unreadable.unless(message.version() >= MetadataVersion.V4, "it is older than Arrow 0.8");
    Region body = file.slice(start + length, message.bodyLength());
    switch (message.headerType()) {
      case MessageHeader.Schema -> {
        Unreadable.unless(schema == null, "it has a second schema");
        schema = (Schema) message.header(new Schema());
        schemaAt = start;
      }
      case MessageHeader.RecordBatch -> {
        batches.add(batch(message, (RecordBatch) message.header(new RecordBatch()), body));
        dictionariesAreInUse = true;
      }
      case MessageHeader.DictionaryBatch -> {
        DictionaryBatch entries = (DictionaryBatch) message.header(new DictionaryBatch());
        if (!entries.isDelta() || !dictionaries.containsKey(entries.id())) {
          startDictionary(entries.id());
        }
        dictionaries.get(entries.id()).add(batch(message, entries.data(), body));
      }
      default -> throw new Unreadable("it holds a message that is not part of a table");
    }
    return start + length + body.size();
  }

  /** Earlier batches keep the dictionary that they had. */
  private void startDictionary(long id) {
    if (dictionariesAreInUse) {
      dictionaries = new HashMap<>(dictionaries);
      dictionariesAreInUse = false;
    }
    replacesDictionary |= dictionaries.put(id, new ArrayList<>()) != null;
  }

  private Batch batch(Message message, RecordBatch metadata, Region body) {
    Unreadable.unless(metadata.length() >= 0, "a batch has a negative length");
    boolean isOld = message.version() < MetadataVersion.V5;
    boolean isMarked = !isOld && metadata.compression() != null;
    for (int i = 0; isOld && i < message.customMetadataLength(); i++) {
      isMarked |= OLD_COMPRESSION.equals(message.customMetadata(i).key());
    }
    // pyarrow can be made to write this, and then reads the compressed bytes as values.
    Unreadable.unless(
        isMarked || metadata.compression() == null, "it is compressed, but has metadata version 4");
    isCompressed |= isMarked;
    return new Batch(metadata, body, isOld, dictionaries);
  }

  /** A copy, since metadata outlives the mapping in messages and is small. */
  private ByteBuffer bytes(long position, int length) {
    Region part = file.slice(position, length);
    byte[] bytes = new byte[length];
    part.copy(0, bytes, 0, length);
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
