package org.rapidash.arrow;

import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Type;
import org.apache.arrow.flatbuf.Union;
import org.apache.arrow.flatbuf.UnionMode;

/**
 * How many nodes, buffers and fields with a varying number of buffers come before a field in each
 * batch. A batch lists them flat, so this must know the shape of every type, read or not.
 */
record FieldPlace(int nodes, int buffers, int views, int unions) {
  static final FieldPlace FIRST = new FieldPlace(0, 0, 0, 0);

  /** Arrow's own readers stop here too; corrupt offsets could nest for ever. */
  private static final int MAX_DEPTH = 64;

  private static final int MAX_NODES = 1 << 22;

  /** The place after a field that starts here. */
  FieldPlace after(Field field) {
    return after(field, 0);
  }

  private FieldPlace after(Field field, int depth) {
    Unreadable.unless(depth < MAX_DEPTH && nodes < MAX_NODES, "its schema is nested too deeply");
    if (field.dictionary() != null) {
      return new FieldPlace(nodes + 1, buffers + 2, views, unions);
    }
    byte type = field.typeType();
    FieldPlace next =
        new FieldPlace(
            nodes + 1,
            buffers + ownBuffers(field),
            views + (isView(field) ? 1 : 0),
            unions + (type == Type.Union ? 1 : 0));
    for (int i = 0; i < field.childrenLength(); i++) {
      next = next.after(field.children(i), depth + 1);
    }
    return next;
  }

  static boolean isView(Field field) {
    return field.typeType() == Type.Utf8View || field.typeType() == Type.BinaryView;
  }

  static int ownBuffers(Field field) {
    return switch (field.typeType()) {
      case Type.Null, Type.RunEndEncoded -> 0;
      case Type.Struct_, Type.FixedSizeList -> 1;
      case Type.Union -> ((Union) field.type(new Union())).mode() == UnionMode.Dense ? 2 : 1;
      case Type.Binary, Type.Utf8, Type.LargeBinary, Type.LargeUtf8 -> 3;
      case Type.ListView, Type.LargeListView -> 3;
      default -> 2;
    };
  }
}
