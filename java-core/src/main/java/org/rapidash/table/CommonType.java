package org.rapidash.table;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;

/**
 * One column of two tables, as views that are stored alike: keys on one scale, bytes, or indices
 * into one dictionary. No value changes.
 *
 * @param keepsOrder false if one table declares an order for the column that the other does not
 */
public record CommonType(Column old, Column recent, boolean keepsOrder) {
  /** Rows whose range is measured at a time, so that a long column takes no memory. */
  private static final int MEASURED_ROWS = 1 << 22;

  /** Fails with a message for users if the two hold different kinds of values. */
  public static CommonType of(String name, Column old, Column recent, Execution execution) {
    if (old instanceof CategoryColumn first
        && recent instanceof CategoryColumn second
        && first.isOrdered() == second.isOrdered()
        && storedAlike(first.dictionary(), second.dictionary())
        && CategoryColumn.join(name, List.of(first, second)) instanceof CategoryColumn both) {
      return new CommonType(both.slice(0, old.rows()), both.slice(old.rows(), recent.rows()), true);
    }
    Column first = Operands.values(OddColumns.meeting(old, recent.type().family()), execution);
    Column second = Operands.values(OddColumns.meeting(recent, old.type().family()), execution);
    if (first.type().family() != second.type().family()) {
      // A reader that saw no values had to guess their type.
      if (!hasValues(second, execution) && first.type().family() != Family.NULL) {
        return new CommonType(old, withoutValues(old, recent.rows()), true);
      }
      if (!hasValues(first, execution)) {
        return new CommonType(withoutValues(recent, old.rows()), recent, true);
      }
    }
    boolean keepsOrder = !Operands.declaresOrder(old) && !Operands.declaresOrder(recent);
    List<Column> both = alike(name, first, second, execution);
    return new CommonType(both.get(0), both.get(1), keepsOrder);
  }

  private static boolean storedAlike(Column first, Column second) {
    return first.type().family() == second.type().family()
        && ((first instanceof KeyColumn one && second instanceof KeyColumn other)
            ? one.scale().equals(other.scale())
            : (first instanceof BytesColumn && second instanceof BytesColumn));
  }

  private static Column withoutValues(Column like, int rows) {
    return like instanceof CategoryColumn category
        ? category.withIndices(KeyColumn.empty(like.type(), Scale.INTEGER, rows))
        : like.allMissing(rows);
  }

  private static Stream<Column> slices(Column column) {
    return IntStream.range(0, Execution.tasks(column.rows(), MEASURED_ROWS))
        .map(slice -> slice * MEASURED_ROWS)
        .mapToObj(from -> column.slice(from, Math.min(MEASURED_ROWS, column.rows() - from)));
  }

  private static boolean hasValues(Column column, Execution execution) {
    return slices(column).anyMatch(slice -> slice.hasValues(execution));
  }

  private static List<Column> alike(String name, Column old, Column recent, Execution execution) {
    for (Column column : List.of(recent, old)) {
      if (column.type().family() == Family.OPAQUE) {
        String reason = column.type().label();
        return List.of(OddColumns.opaque(reason, old), OddColumns.opaque(reason, recent));
      }
    }
    if (!old.type().family().meets(recent.type().family())) {
      throw Failure.constraint(
          "column '"
              + name
              + "' is "
              + recent.type().label()
              + " in the new rows, but "
              + old.type().label()
              + " in the old ones (against). Convert one to the other's type. For a CSV file,"
              + " load(path, types=...) does that.");
    }
    boolean oldLeads =
        old.type().family() == Family.MIXED || old.type().paddedTo() < recent.type().paddedTo();
    ColumnType type =
        oldLeads && recent.type().family() != Family.MIXED ? old.type() : recent.type();
    if (old instanceof KeyColumn first && recent instanceof KeyColumn second) {
      // The old rows' own scale comes first, since it spares a pass over them.
      for (Scale scale : List.of(first.scale(), second.scale())) {
        KeyColumn converted = onScale(second, scale, execution);
        KeyColumn other = converted == null ? null : onScale(first, scale, execution);
        if (other != null) {
          Scale both =
              scale.isFloat() && !first.scale().equals(second.scale()) ? Scale.DOUBLE : scale;
          return List.of(other.as(type, both), converted.as(type, both));
        }
      }
    }
    return List.of(Operands.bytes(old, recent).as(type), Operands.bytes(recent, old).as(type));
  }

  private static KeyColumn onScale(KeyColumn column, Scale scale, Execution execution) {
    return Operands.convert(
        column,
        scale,
        () ->
            slices(column)
                .map(slice -> ((KeyColumn) slice).range(execution))
                .reduce(KeyColumn.Range.EMPTY, KeyColumn.Range::union));
  }
}
