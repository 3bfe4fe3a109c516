package org.rapidash.arrow;

import com.google.flatbuffers.Table;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.flatbuf.Interval;
import org.apache.arrow.flatbuf.IntervalUnit;
import org.apache.arrow.flatbuf.Type;

/**
 * Finds the types for which pyarrow refuses a whole file or batch. With each one's tag overwritten
 * by that of booleans, which have the same two buffers, it reads the other columns.
 */
public final class ForeignTypes {
  /**
   * The byte of the file that names a type, in a top-level field or nested in it.
   *
   * @param reason completes "column 'tags' ..."
   */
  public record Tag(int field, long position, String reason) {}

  public static final int STAND_IN = Type.Bool;

  // The slots of Arrow's File.fbs, Message.fbs and Schema.fbs.
  private static final int FOOTER_SCHEMA = 1;
  private static final int MESSAGE_HEADER = 2;
  private static final int SCHEMA_FIELDS = 1;
  private static final int FIELD_TYPE_TAG = 2;
  private static final int FIELD_CHILDREN = 5;

  private static final int MAX_FIELDS = 1 << 22;
  private static final int MAX_DEPTH = 64;

  private final List<Tag> tags = new ArrayList<>();
  private final long start;
  private int visited;

  private ForeignTypes(long start) {
    this.start = start;
  }

  static List<Tag> find(IpcMetadata metadata) {
    ByteBuffer bytes = metadata.schema.getByteBuffer();
    Slots root = new Slots(bytes, bytes.getInt(0));
    Slots schema = root.table(metadata.isStream ? MESSAGE_HEADER : FOOTER_SCHEMA);
    ForeignTypes found = new ForeignTypes(metadata.schemaAt);
    for (int i = 0; i < metadata.schema.fieldsLength(); i++) {
      found.visit(i, metadata.schema.fields(i), schema.element(SCHEMA_FIELDS, i), 0);
    }
    return found.tags;
  }

  private void visit(int top, Field field, Slots slots, int depth) {
    Unreadable.unless(
        depth < MAX_DEPTH && ++visited < MAX_FIELDS, "its schema is nested too deeply");
    if (isForeign(field)) {
      tags.add(new Tag(top, start + slots.position(FIELD_TYPE_TAG), Columns.refusal(field)));
    }
    for (int i = 0; i < field.childrenLength(); i++) {
      visit(top, field.children(i), slots.element(FIELD_CHILDREN, i), depth + 1);
    }
  }

  private static boolean isForeign(Field field) {
    return switch (field.typeType()) {
      case Type.NONE -> throw new Unreadable("a column has no type");
      case Type.Int -> ((Int) field.type(new Int())).bitWidth() > Long.SIZE;
      case Type.Interval ->
          ((Interval) field.type(new Interval())).unit() != IntervalUnit.MONTH_DAY_NANO;
      default -> !FieldPlace.isKnown(field);
    };
  }

  /** Tells where values lie, which the generated classes keep to themselves. */
  private static final class Slots extends Table {
    Slots(ByteBuffer bytes, int position) {
      __reset(position, bytes);
    }

    int position(int slot) {
      return bb_pos + __offset(4 + 2 * slot);
    }

    Slots table(int slot) {
      return new Slots(bb, __indirect(position(slot)));
    }

    Slots element(int slot, int index) {
      return new Slots(bb, __indirect(__vector(position(slot) - bb_pos) + Integer.BYTES * index));
    }
  }
}
