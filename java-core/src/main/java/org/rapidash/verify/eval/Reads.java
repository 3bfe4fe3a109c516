package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.Column;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.NumberBytes;
import org.rapidash.table.Scale;
import org.rapidash.verify.eval.Expression.Exact;
import org.rapidash.verify.eval.Expression.Floating;
import org.rapidash.verify.eval.Expression.Textual;

/** The expressions that read columns. A column has one of each sort, so a block is read once. */
final class Reads {
  private final Map<Column, Exact> keys = new HashMap<>();
  private final Map<Column, Textual> bytes = new HashMap<>();
  private final Map<Column, Expression<?>> presences = new HashMap<>();

  /** A column's keys as steps. They order as its values do, but are them only on a signed scale. */
  Exact keys(KeyColumn column) {
    return keys.computeIfAbsent(column, key -> new Keys(column));
  }

  Textual bytes(BytesColumn column) {
    return bytes.computeIfAbsent(column, key -> new Bytes(column));
  }

  /** The values, to compute with, of a column that is no category. */
  Expression<?> values(Column column) {
    if (column instanceof BytesColumn spelled) {
      Textual text = bytes(spelled);
      return column.type().family() == Family.NUMBER ? new WideNumbers(text) : text;
    }
    Exact read = keys((KeyColumn) column);
    return switch (((KeyColumn) column).scale().kind()) {
      case SIGNED -> read;
      case UNSIGNED -> new Unsigned(read);
      case FLOAT -> new Floats(read);
    };
  }

  /** Which rows are missing. A NaN shows only in the values, which other tests may read too. */
  Expression<?> presence(Column column) {
    return column instanceof KeyColumn floats && floats.scale().kind() == Scale.Kind.FLOAT
        ? keys(floats)
        : presences.computeIfAbsent(column, Reads::onlyMissing);
  }

  private static Expression<Vector> onlyMissing(Column column) {
    return new Expression<>(column.type()) {
      @Override
      Vector newVector(int capacity) {
        return new Vector(capacity);
      }

      @Override
      void fill(Frame frame, Vector out) {
        out.readMissing(column, frame.from);
      }
    };
  }

  private static final class Keys extends Exact {
    private final KeyColumn column;

    Keys(KeyColumn column) {
      super(column.type(), column.scale().unit());
      this.column = column;
    }

    @Override
    void fill(Frame frame, Exacts out) {
      column.read(frame.from, out.count, out.steps, out.missing);
      out.hasMissing = !out.missing.isEmpty();
      if (out.hasMissing) {
        KeyColumn.replace(out.missing, 0, out.count, out.steps, 0);
      }
    }
  }

  private static final class Bytes extends Textual {
    private final BytesColumn column;

    Bytes(BytesColumn column) {
      super(column.type());
      this.column = column;
    }

    @Override
    void fill(Frame frame, Vector.Texts out) {
      column.read(frame.from, out.count, out.values);
      out.readMissing(column, frame.from);
    }
  }

  private static final class Floats extends Floating {
    private final Exact keys;

    Floats(Exact keys) {
      this.keys = keys;
    }

    @Override
    void fill(Frame frame, Vector.Doubles out) {
      Exacts in = frame.get(keys);
      if (convert(in.steps, out.values, out.count)) {
        out.bound = Vector.Doubles.MODERATE;
      }
      out.copyMissing(in);
    }

    /** Returns whether all values are moderate. */
    private static boolean convert(long[] keys, double[] values, int count) {
      long limit = Scale.keyOf(Vector.Doubles.MODERATE);
      long signs = 0;
      for (int i = 0; i < count; i++) {
        long sign = keys[i] >> 63;
        signs |= limit - (keys[i] ^ sign);
      }
      for (int i = 0; i < count; i++) {
        values[i] = Scale.doubleOf(keys[i]);
      }
      return signs >= 0;
    }
  }

  private static final class Unsigned extends Exact {
    private final Exact keys;

    Unsigned(Exact keys) {
      super(keys.type, BigDecimal.ONE);
      this.keys = keys;
    }

    @Override
    void fill(Frame frame, Exacts out) {
      Exacts in = frame.get(keys);
      out.addMissing(in);
      for (int i = 0; i < out.count; i++) {
        out.steps[i] = in.steps[i] ^ Long.MIN_VALUE;
      }
      KeyColumn.replace(out.missing, 0, out.count, out.steps, 0);
      if (Frame.union(out.steps, out.count, 0) < 0) {
        out.fillSlowly(i -> Scale.UNSIGNED.valueOf(in.steps[i]));
      }
    }
  }

  /** Numbers that share no 64-bit scale. */
  private static final class WideNumbers extends Exact {
    private final Textual spelled;

    WideNumbers(Textual spelled) {
      super(spelled.type, BigDecimal.ONE);
      this.spelled = spelled;
    }

    @Override
    void fill(Frame frame, Exacts out) {
      Vector.Texts in = frame.get(spelled);
      out.addMissing(in);
      out.fillSlowly(i -> NumberBytes.valueOf(in.values.get(i)));
    }
  }
}
