package org.rapidash;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.rapidash.arrow.ArrowFile;
import org.rapidash.arrow.ArrowTable;
import org.rapidash.constraint.Operand;
import org.rapidash.discover.Feed;
import org.rapidash.discover.Search;
import org.rapidash.support.Execution;
import org.rapidash.support.Shared;
import org.rapidash.table.Column;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;

/**
 * Rows to verify rules on, and to discover them in. A column is encoded on its first use, and later
 * calls share that work. Threads may share a table.
 *
 * <p>A call throws {@link RapidashException} if a rule or an option does not fit the table, or if
 * the table is closed.
 */
public final class Table implements AutoCloseable {
  private final int rows;
  private final List<String> columns;

  /** Null once the table is closed. Each running call is a further user. */
  private Shared<org.rapidash.table.Relation> shared;

  private Table(org.rapidash.table.Relation data, List<String> columns, Runnable cleanUp) {
    this.rows = data.rows();
    this.columns = columns;
    this.shared = new Shared<>(data, cleanUp);
  }

  /**
   * Maps an uncompressed Arrow IPC file or stream, without copying it. The file must not change
   * while the table is open.
   *
   * @throws RapidashException if the file cannot be read
   */
  public static Table open(Path path) {
    Objects.requireNonNull(path, "path");
    return RapidashException.translating(() -> of(ArrowFile.open(path)));
  }

  private static Table of(ArrowTable file) {
    try {
      FileColumns fields = new FileColumns(file);
      var data = org.rapidash.table.Relation.of(file.rows(), file.names(), fields::column);
      return new Table(data, fields.usable(), file::close);
    } catch (RuntimeException | Error failed) {
      file.close();
      throw failed;
    }
  }

  /** Returns a builder of a table from arrays. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the number of rows. */
  public int rows() {
    return rows;
  }

  /**
   * Returns the columns that rules may name. A file's lists, structs and other columns that cannot
   * be compared are left out, and so are columns that share a name.
   */
  public List<String> columns() {
    return columns;
  }

  /** Verifies a rule with {@link Nulls#SKIP} and {@link Method#AUTO}. */
  public Verdict verify(Rule rule) {
    return verify(rule, Nulls.SKIP, Method.AUTO);
  }

  /** Verifies a rule on all cores, and stops at the first violation. */
  public Verdict verify(Rule rule, Nulls nulls, Method method) {
    var parsed = rule.entry.rule();
    var chosen = method.internal();
    Pair witness = ask(nulls, verifier -> chosen.witness(verifier, parsed)).orElse(null);
    return new Verdict(witness == null ? null : new Violation(witness.s(), witness.t()));
  }

  /** Counts a rule's violations with {@link Nulls#SKIP} and {@link Method#AUTO}. */
  public long countViolations(Rule rule) {
    return countViolations(rule, Nulls.SKIP, Method.AUTO);
  }

  /** Counts the violating ordered pairs of rows, or for a row rule the rows, on all cores. */
  public long countViolations(Rule rule, Nulls nulls, Method method) {
    var parsed = rule.entry.rule();
    var chosen = method.internal();
    return ask(nulls, verifier -> chosen.count(verifier, parsed));
  }

  private <T> T ask(Nulls nulls, Function<Verifier, T> question) {
    var mode = nulls.internal();
    Execution execution = new Execution(Runtime.getRuntime().availableProcessors());
    var data = retain();
    try {
      return RapidashException.translating(
          () -> question.apply(new Verifier(data.get(), mode, execution)));
    } finally {
      data.release();
    }
  }

  /** Starts a discovery with the default options. */
  public Discovery discover() {
    return discover(DiscoveryOptions.builder().build());
  }

  /** Starts a discovery, which the caller should close. Bad options fail here, and not later. */
  public Discovery discover(DiscoveryOptions options) {
    Execution execution = options.newExecution();
    var data = retain();
    Feed feed;
    try {
      Search search =
          RapidashException.translating(
              () -> new Search(data.get(), options.search(columns), execution));
      feed =
          Feed.start(
              execution,
              listener -> {
                try {
                  search.run(listener);
                } finally {
                  data.release();
                }
              });
    } catch (RuntimeException | Error failed) {
      data.release();
      throw failed;
    }
    return new Discovery(feed, execution);
  }

  private synchronized Shared<org.rapidash.table.Relation> retain() {
    if (shared == null) {
      throw new RapidashException(
          RapidashException.Kind.DATA, "The table is closed. Open or build it again.");
    }
    return shared.retain();
  }

  /**
   * Refuses further calls. Running calls and discoveries go on, and the last of them gives back the
   * memory and the file. Closing again does nothing.
   */
  @Override
  public synchronized void close() {
    if (shared != null) {
      shared.release();
      shared = null;
    }
  }

  /**
   * Collects columns of one length, and copies each array. A repeated name or another length is
   * refused with a {@link RapidashException}.
   */
  public static final class Builder {
    private final Map<String, Column> columns = new LinkedHashMap<>();
    private int rows;

    private Builder() {}

    /** Adds integers. */
    public Builder column(String name, int[] values) {
      return add(name, values.length, () -> ArrayColumns.integers(rows, row -> values[row]));
    }

    /** Adds integers. */
    public Builder column(String name, long[] values) {
      return add(name, values.length, () -> ArrayColumns.integers(rows, row -> values[row]));
    }

    /** Adds integers, where null is missing. */
    public Builder column(String name, Long[] values) {
      return add(name, values.length, () -> ArrayColumns.integers(values));
    }

    /** Adds floats, where NaN is missing. */
    public Builder column(String name, double[] values) {
      return add(name, values.length, () -> ArrayColumns.doubles(values));
    }

    /** Adds booleans. */
    public Builder column(String name, boolean[] values) {
      return add(name, values.length, () -> ArrayColumns.booleans(values));
    }

    /** Adds text, where null is missing. */
    public Builder column(String name, String[] values) {
      return add(name, values.length, () -> ArrayColumns.text(name, values));
    }

    private Builder add(String name, int length, Supplier<Column> column) {
      if (name.equals(Operand.ROW_POSITION) || columns.containsKey(name)) {
        throw new RapidashException(
            RapidashException.Kind.DATA, "The name '" + name + "' is taken. Choose another.");
      }
      if (!columns.isEmpty() && length != rows) {
        throw new RapidashException(
            RapidashException.Kind.DATA,
            "Column '"
                + name
                + "' has "
                + length
                + " values. Give it "
                + rows
                + ", like the others.");
      }
      rows = length;
      columns.put(name, RapidashException.translating(column));
      return this;
    }

    /** Returns a table of the columns so far. */
    public Table build() {
      List<String> names = List.copyOf(columns.keySet());
      Map<String, Column> added = Map.copyOf(columns);
      return RapidashException.translating(
          () ->
              new Table(org.rapidash.table.Relation.of(rows, names, added::get), names, () -> {}));
    }
  }
}
