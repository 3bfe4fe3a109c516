package org.rapidash;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.rapidash.arrow.ArrowFile;
import org.rapidash.arrow.ArrowTable;
import org.rapidash.arrow.ArrowVectors;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NeededValues;
import org.rapidash.constraint.Operand;
import org.rapidash.discover.Feed;
import org.rapidash.discover.Search;
import org.rapidash.discover.SearchOptions;
import org.rapidash.support.Execution;
import org.rapidash.support.Shared;
import org.rapidash.table.Column;
import org.rapidash.table.Relation;
import org.rapidash.verify.Algorithm;
import org.rapidash.verify.Assessment;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.external.Checker;
import org.rapidash.verify.external.Footprint;
import org.rapidash.verify.external.History;
import org.rapidash.verify.plan.Pair;

/**
 * Rows to verify rules on, and to discover them in. A column is encoded on its first use, and later
 * calls share that work. Threads may share a table.
 *
 * <p>A call throws {@link RapidashException} if a rule or an option does not fit the table, or if
 * the table is closed. If its thread is interrupted it throws {@link
 * java.util.concurrent.CancellationException}, and leaves the thread interrupted and the table
 * usable.
 */
public final class Table implements AutoCloseable {
  private final int rows;
  private final List<String> columns;

  /** Null once the table is closed. Each running call is a further user. */
  private Shared<Relation> shared;

  Table(Relation data, List<String> columns, Runnable cleanUp) {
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
    return RapidashException.translating(() -> over(ArrowFile.open(path)));
  }

  /**
   * Reads one batch of vectors in place. The table holds a reference to each buffer until it is
   * closed, so the root may be closed or loaded again at once, but its allocator only after the
   * table. The buffers must not be written to meanwhile.
   *
   * @throws RapidashException if a vector needs a dictionary, or has another length than the root
   */
  public static Table of(VectorSchemaRoot root) {
    return of(root, null);
  }

  /** As {@link #of(VectorSchemaRoot)}, with the dictionaries of encoded vectors, also in place. */
  public static Table of(VectorSchemaRoot root, DictionaryProvider dictionaries) {
    Objects.requireNonNull(root, "root");
    return RapidashException.translating(() -> over(ArrowVectors.of(root, dictionaries)));
  }

  /**
   * Reads all remaining batches, and keeps their buffers and dictionaries without copying rows. The
   * caller closes the reader, and closes its allocator only after the table.
   *
   * @throws RapidashException if the reader fails
   */
  public static Table of(ArrowReader reader) {
    Objects.requireNonNull(reader, "reader");
    return RapidashException.translating(() -> over(ArrowVectors.of(reader)));
  }

  private static Table over(ArrowTable batches) {
    try {
      ArrowColumns fields = new ArrowColumns(batches);
      var data = Relation.of(batches.rows(), batches.names(), fields::column);
      return new Table(data, fields.usable(), batches::close);
    } catch (RuntimeException | Error failed) {
      batches.close();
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
   * Returns the columns that rules may compare. Lists, structs and other columns that cannot be
   * compared are left out, and so are columns that share a name.
   */
  public List<String> columns() {
    return columns;
  }

  /** Verifies a rule with the default options. */
  public Verdict verify(Rule rule) {
    return verify(rule, CheckOptions.DEFAULTS);
  }

  /** Verifies a rule with these two options. */
  public Verdict verify(Rule rule, Nulls nulls, Method method) {
    return verify(rule, CheckOptions.builder().nulls(nulls).method(method).build());
  }

  /** Says whether a rule holds, and stops at the first violation that it finds. */
  public Verdict verify(Rule rule, CheckOptions options) {
    Algorithm algorithm = options.method.internal();
    Pair witness =
        judge(options.nulls(), options, checker -> checker.witness(rule.constraint(), algorithm))
            .orElse(null);
    return new Verdict(witness == null ? null : new Violation(witness.s(), witness.t()));
  }

  /** Counts a rule's violations with the default options. */
  public long countViolations(Rule rule) {
    return countViolations(rule, CheckOptions.DEFAULTS);
  }

  /** Counts a rule's violations with these two options. */
  public long countViolations(Rule rule, Nulls nulls, Method method) {
    return countViolations(rule, CheckOptions.builder().nulls(nulls).method(method).build());
  }

  /** Counts the violating ordered pairs of rows, or a row rule's rows, without listing them. */
  public long countViolations(Rule rule, CheckOptions options) {
    Algorithm algorithm = options.method.internal();
    return judge(options.nulls(), options, checker -> checker.count(rule.constraint(), algorithm));
  }

  /** Lists a rule's violations with the default options. */
  public Violations violations(Rule rule) {
    return violations(rule, CheckOptions.DEFAULTS);
  }

  /** Lists the first violations, in the order of s and then t. */
  public Violations violations(Rule rule, CheckOptions options) {
    long limit = options.listedViolations();
    return new Violations(
        judge(options.nulls(), options, checker -> checker.list(rule.constraint(), limit)));
  }

  /** Blames rows with the default options. */
  public long[] blame(Rule rule) {
    return blame(rule, CheckOptions.DEFAULTS);
  }

  /** Counts for each row the violations that it takes part in. */
  public long[] blame(Rule rule, CheckOptions options) {
    return ask(rule, options, Verifier::blame);
  }

  /** Picks suspects with the default options. */
  public int[] suspects(Rule rule) {
    return suspects(rule, CheckOptions.DEFAULTS);
  }

  /**
   * Returns the positions, ascending, of few rows whose removal makes a rule hold. They are as few
   * as possible for keys, dependencies, order rules and row rules, and else at most twice as many.
   */
  public int[] suspects(Rule rule, CheckOptions options) {
    return ask(rule, options, Verifier::suspects);
  }

  /** Checks rules by their set's own settings. */
  public Report check(RuleSet rules) {
    return check(rules, CheckOptions.DEFAULTS);
  }

  /** Tests many rules. One that does not fit the table fails, without hiding the others. */
  public Report check(RuleSet rules, CheckOptions options) {
    RuleSet checked = options.applyTo(rules);
    long limit = options.reportedViolations();
    List<Constraint> asked = checked.rules().stream().map(Rule::constraint).toList();
    return judge(
        checked.nulls(),
        options,
        checker -> {
          NeededValues needed = checker.neededValues(asked);
          // Neighbours share a pass over their columns.
          List<Constraint> all =
              asked.stream()
                  .flatMap(rule -> Stream.concat(Stream.of(rule), needed.of(rule).stream()))
                  .distinct()
                  .toList();
          Function<Constraint, Assessment> assess = checker.assess(all, limit);
          return new Report(
              checked,
              rows,
              assess,
              rule -> needed.of(rule).map(assess).map(Assessment::rows).orElse((long) rows));
        });
  }

  /** Asks within the memory at hand, and against the options' old rows, if any. */
  <T> T judge(Nulls nulls, CheckOptions options, Function<Checker, T> question) {
    Execution execution = Execution.interruptible(options.threads);
    return using(
        data ->
            options.against == null
                ? question.apply(options.checker(data, Optional.empty(), nulls, execution))
                : options.against.using(
                    old -> {
                      History history = new History(old, options.skipped, data, execution);
                      return question.apply(
                          options.checker(data, Optional.of(history), nulls, execution));
                    }));
  }

  private <T> T ask(Rule rule, CheckOptions options, BiFunction<Verifier, Constraint, T> question) {
    if (options.against != null) {
      throw new RapidashException(
          RapidashException.Kind.OPTION,
          "blame and suspects take no old rows. Use check or violations with against.");
    }
    Constraint asked = rule.constraint();
    return ask(options.nulls(), options, verifier -> question.apply(verifier, asked));
  }

  <T> T ask(Nulls nulls, CheckOptions options, Function<Verifier, T> question) {
    Execution execution = Execution.interruptible(options.threads);
    return using(
        data -> {
          execution.check();
          return question.apply(new Verifier(data, nulls.internal(), execution));
        });
  }

  /** Keeps the rows open during some work. */
  <T> T using(Function<Relation, T> work) {
    var data = retain();
    try {
      return RapidashException.translating(() -> work.apply(data.get()));
    } finally {
      data.release();
    }
  }

  /** Learns rules with the default options. */
  public RuleSet learn() {
    return learn(LearnOptions.builder().build());
  }

  /**
   * Returns the few rules that a careful analyst would keep, the most telling first. Each has the
   * tolerance that a further batch of such data should pass with, and this table passes them all.
   */
  public RuleSet learn(LearnOptions options) {
    return using(data -> Learning.learn(data, columns, options));
  }

  /** Audits the table by rules that are learnt from it. */
  public Audit audit() {
    return audit(AuditOptions.builder().build());
  }

  /** Audits the table by these rules. */
  public Audit audit(RuleSet rules) {
    return audit(AuditOptions.builder().rules(rules).build());
  }

  /** Names the cells that are likely to be wrong, and what they should be. */
  public Audit audit(AuditOptions options) {
    Nulls nulls = options.rules == null ? Nulls.SKIP : options.rules.nulls();
    return judge(
        nulls,
        options.checking,
        checker -> using(data -> new Auditing(data, checker, columns, options).run()));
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
      SearchOptions chosen = RapidashException.translating(() -> options.search(columns));
      Search search =
          RapidashException.translating(
              () -> {
                Footprint.requireRoom("discover", data.get(), chosen.columns());
                return new Search(data.get(), chosen, execution);
              });
      feed =
          Feed.start(
              execution,
              listener -> {
                try {
                  Footprint.withRoom(
                      "discover",
                      data.get(),
                      chosen.columns(),
                      () -> {
                        search.run(listener);
                        return null;
                      });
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

  private synchronized Shared<Relation> retain() {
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
          () -> new Table(Relation.of(rows, names, added::get), names, () -> {}));
    }
  }
}
