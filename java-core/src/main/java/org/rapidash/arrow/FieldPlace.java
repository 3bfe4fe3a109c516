package org.rapidash.arrow;

import java.util.ArrayList;
import java.util.List;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.flatbuf.Type;
import org.apache.arrow.flatbuf.Union;
import org.apache.arrow.flatbuf.UnionMode;
import org.rapidash.table.Relation;

/**
 * How many nodes, buffers and fields with a varying number of buffers come before a field in each
 * batch. A batch lists them flat, so this must know the shape of every type, read or not. A type
 * that is newer than this reader is taken to have values of a fixed width.
 */
record FieldPlace(int nodes, int buffers, int views, int unions, boolean isGuessed) {
  static final FieldPlace FIRST = new FieldPlace(0, 0, 0, 0, false);

  /** Arrow's own readers stop here too; corrupt offsets could nest for ever. */
  private static final int MAX_DEPTH = 64;

  private static final int MAX_NODES = 1 << 22;

  /** The place after a field that starts here. */
  FieldPlace after(Field field) {
    return after(field, 0);
  }

  private FieldPlace after(Field field, int depth) {
    Unreadable.unless(depth < MAX_DEPTH && nodes < MAX_NODES, "its schema is nested too deeply");
    boolean isPlain = field.dictionary() == null;
    FieldPlace next = afterOwn(isPlain ? field : null);
    for (int i = 0; isPlain && isKnown(field) && i < field.childrenLength(); i++) {
      next = next.after(field.children(i), depth + 1);
    }
    return next;
  }

  /** The place of a field's first child. Null stands for the indices into a dictionary. */
  FieldPlace afterOwn(Field field) {
    byte type = field == null ? Type.Int : field.typeType();
    int own =
        switch (type) {
          case Type.Null, Type.RunEndEncoded -> 0;
          case Type.Struct_, Type.FixedSizeList -> 1;
          case Type.Union -> ((Union) field.type(new Union())).mode() == UnionMode.Dense ? 2 : 1;
          case Type.Binary, Type.Utf8, Type.LargeBinary, Type.LargeUtf8 -> 3;
          case Type.ListView, Type.LargeListView -> 3;
          default -> 2;
        };
    return new FieldPlace(
        nodes + 1,
        buffers + own,
        views + (type == Type.Utf8View || type == Type.BinaryView ? 1 : 0),
        unions + (type == Type.Union ? 1 : 0),
        isGuessed || (field != null && !isKnown(field)));
  }

  static boolean isKnown(Field field) {
    return field.typeType() > Type.NONE && field.typeType() <= Type.LargeListView;
  }

  /** Whether a batch ends here, which bears out the guesses on the way. */
  boolean ends(IpcMetadata.Batch batch) {
    return nodes == batch.metadata().nodesLength()
        && firstBuffer(batch) == batch.metadata().buffersLength();
  }

  /** The node here, with the buffers up to {@code end}, checked to lie inside their batch. */
  Chunk chunk(IpcMetadata.Batch batch, FieldPlace end, List<Chunk> inner) {
    RecordBatch metadata = batch.metadata();
    long last = end.firstBuffer(batch);
    Unreadable.unless(
        nodes < metadata.nodesLength() && last <= metadata.buffersLength(),
        "a batch lacks a column");
    List<Region> own = new ArrayList<>(3);
    for (int i = (int) firstBuffer(batch); i < last; i++) {
      Buffer buffer = metadata.buffers(i);
      own.add(batch.body().slice(buffer.offset(), buffer.length()));
    }
    FieldNode node = metadata.nodes(nodes);
    Unreadable.unless(
        node.length() >= 0 && node.length() <= Relation.MAX_ROWS, "a column's length is not valid");
    return new Chunk((int) node.length(), !own.isEmpty() && node.nullCount() != 0, own, inner);
  }

  private long firstBuffer(IpcMetadata.Batch batch) {
    RecordBatch metadata = batch.metadata();
    Unreadable.unless(views <= metadata.variadicBufferCountsLength(), "a batch lacks a column");
    long first = (long) buffers + (batch.unionsHaveValidity() ? unions : 0);
    for (int view = 0; view < views; view++) {
      long extra = metadata.variadicBufferCounts(view);
      Unreadable.unless(extra >= 0 && extra <= Integer.MAX_VALUE, "a batch lacks a buffer");
      first += extra;
    }
    return first;
  }
}
