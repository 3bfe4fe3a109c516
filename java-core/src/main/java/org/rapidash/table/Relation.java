package org.rapidash.table;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Cache;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.support.Lazy;

/**
 * Named columns, with the codes and partitions that have been made of them. Everything is made on
 * first use. Jobs may share a table.
 */
public final class Relation {
  public static final int MAX_ROWS = 2_000_000_000;

  /** Beyond this many bytes a row, more partitions seldom help, and they burden the collector. */
  private static final long PARTITION_BYTES_PER_ROW = 256;

  private static final long MIN_PARTITION_BYTES = 256L << 20;

  private final int rows;
  private final List<String> names;
  private final Function<String, Column> loader;
  private final long cacheBytes;
  private final Relation whole;
  private final Map<String, Column> columns = new ConcurrentHashMap<>();
  private final Map<Operand, Lazy<Column>> derived = new ConcurrentHashMap<>();
  private final Map<List<Column>, Lazy<Operands>> operands = new ConcurrentHashMap<>();
  private final Map<Integer, Relation> heads = new ConcurrentHashMap<>();
  private final Cache<Encoding> encodings;
  private final Cache<Partition> partitions;
  private final Cache<Bitmap> selections;

  private Relation(
      int rows,
      List<String> names,
      Function<String, Column> loader,
      long cacheBytes,
      Relation whole) {
    this.whole = whole;
    this.rows = rows;
    this.names = Collections.unmodifiableList(names);
    this.loader = loader;
    this.cacheBytes = cacheBytes;
    long useful = Math.max(MIN_PARTITION_BYTES, PARTITION_BYTES_PER_ROW * rows);
    partitions = new Cache<>(Math.min(cacheBytes / 3, useful));
    selections = new Cache<>(cacheBytes / 24);
    encodings = new Cache<>(cacheBytes - cacheBytes / 3 - cacheBytes / 24);
  }

  /** A table whose caches may take half the heap. */
  public static Relation of(long rows, List<String> names, Function<String, Column> loader) {
    return of(rows, names, loader, Runtime.getRuntime().maxMemory() / 2);
  }

  public static Relation of(
      long rows, List<String> names, Function<String, Column> loader, long cacheBytes) {
    if (rows > MAX_ROWS) {
      throw Failure.limit(
          "The table has " + rows + " rows; one machine takes at most 2,000,000,000. Use Spark.");
    }
    Function<String, Column> withPositions =
        name ->
            name.equals(Operand.ROW_POSITION)
                ? KeyColumn.positions((int) rows)
                : loader.apply(name);
    return new Relation((int) rows, List.copyOf(names), withPositions, cacheBytes, null);
  }

  public int rows() {
    return rows;
  }

  public List<String> names() {
    return names;
  }

  /** Whether {@link #column} knows the name. It always knows the row position. */
  public boolean has(String name) {
    return columns.containsKey(name) || name.equals(Operand.ROW_POSITION) || names.contains(name);
  }

  public Column column(String name) {
    return columns.computeIfAbsent(name, loader);
  }

  /** Two comparable columns. The same names always give the same object. */
  public Operands operands(String s, String t, Execution execution) {
    return operands(column(s), column(t), execution);
  }

  /** The same for two of this table's own or derived columns. */
  public Operands operands(Column s, Column t, Execution execution) {
    return operands
        .computeIfAbsent(List.of(s, t), key -> new Lazy<>())
        .get(execution, () -> Operands.of(s, t, execution));
  }

  /** Keeps the view that computes an operand, so that rules share its codes and partitions. */
  public Column derived(Operand operand, Execution execution, Supplier<Column> derive) {
    return derived.computeIfAbsent(operand, key -> new Lazy<>()).get(execution, derive);
  }

  /** The table that this one is a part of, or else itself. */
  public Relation whole() {
    return whole == null ? this : whole;
  }

  /** The codes of this table's operands. Unless {@code ordered}, only their equality counts. */
  public Encoding encoding(Operands compared, boolean ordered, Execution execution) {
    return encodings.get(
        encodingKey(compared, ordered),
        execution,
        () -> Encoder.encode(compared, ordered, execution));
  }

  /** The codes if they are at hand, else null. */
  public Encoding peekEncoding(Operands compared, boolean ordered) {
    return encodings.peek(encodingKey(compared, ordered));
  }

  private static Object encodingKey(Operands compared, boolean ordered) {
    return List.of(compared, ordered && compared.s() instanceof BytesColumn);
  }

  /**
   * Keeps the rows that a filter selects, for other rules with that filter. None may change them.
   */
  public Bitmap selection(Object filter, Execution execution, Supplier<Bitmap> select) {
    return selections.get(filter, execution, select);
  }

  public Partitions partitions(NullMode nulls) {
    return new Partitions(this, nulls == NullMode.SKIP, partitions);
  }

  /** The first rows, as a table that is kept with its own codes and partitions. */
  public Relation head(int count) {
    return heads.computeIfAbsent(count, key -> derive(count, column -> column.head(count)));
  }

  /** Some rows. They keep their row positions from this table. */
  public Relation take(int[] selected) {
    return derive(selected.length, column -> column.take(selected));
  }

  /** The same for many rows, in a table that only this job uses. */
  public Relation take(int[] selected, Execution execution) {
    return derive(
        selected.length,
        column ->
            column instanceof KeyColumn keys
                ? keys.take(selected, execution)
                : column.take(selected));
  }

  /** A view of so many rows, from one on. They keep their row positions from this table. */
  public Relation slice(int from, int count) {
    return with(count, name -> column(name).slice(from, count));
  }

  /** Other rows under the same names. The loader also gives their row positions. */
  public Relation with(int count, Function<String, Column> others) {
    return new Relation(count, names, others, cacheBytes, whole());
  }

  private Relation derive(int count, UnaryOperator<Column> part) {
    return new Relation(count, names, name -> part.apply(column(name)), cacheBytes / 8, whole());
  }
}
