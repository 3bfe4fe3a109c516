package org.rapidash;

import static org.rapidash.RapidashException.require;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.verify.external.Budget;
import org.rapidash.verify.external.Checker;
import org.rapidash.verify.external.History;

/** How rules are tested on a table. Each call heeds the options that apply to it. Immutable. */
public final class CheckOptions {
  static final CheckOptions DEFAULTS = builder().build();

  private static final long LISTED_VIOLATIONS = 1000;
  private static final long REPORTED_VIOLATIONS = 5;

  // These four are null where the default depends on the call.
  private final Nulls nulls;
  private final Double tolerance;
  private final Long minRows;
  private final Long limit;

  final Method method;
  final int threads;

  /** Null where there are no old rows. */
  final Table against;

  /** The runs of old rows that the client has left out: a position and a length for each. */
  final List<Long> skipped;

  final DoubleConsumer progress;

  private CheckOptions(Builder given) {
    nulls = given.nulls;
    tolerance = given.tolerance;
    minRows = given.minRows;
    limit = given.limit;
    method = given.method;
    threads = given.threads;
    against = given.against;
    skipped = given.skipped;
    progress = given.progress;
  }

  /** Returns a builder that holds the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  Nulls nulls() {
    return Objects.requireNonNullElse(nulls, Nulls.SKIP);
  }

  long listedViolations() {
    return Objects.requireNonNullElse(limit, LISTED_VIOLATIONS);
  }

  long reportedViolations() {
    return Objects.requireNonNullElse(limit, REPORTED_VIOLATIONS);
  }

  Checker checker(Relation data, Optional<History> history, Nulls mode, Execution execution) {
    execution.check();
    return new Checker(data, history, mode.internal(), execution, Budget.standard(), progress);
  }

  /** The rules with the settings to check them by: these options' where given, else their own. */
  RuleSet applyTo(RuleSet rules) {
    List<Rule> checked =
        tolerance == null
            ? rules.rules()
            : rules.rules().stream().map(rule -> new Rule(rule.entry.withTolerance(null))).toList();
    return RuleSet.of(
            checked,
            Objects.requireNonNullElse(nulls, rules.nulls()),
            Objects.requireNonNullElse(tolerance, rules.tolerance()))
        .withMinRows(Objects.requireNonNullElse(minRows, rules.minRows()));
  }

  /** Collects options. A value out of its range is refused with a {@link RapidashException}. */
  public static final class Builder {
    private Nulls nulls;
    private Double tolerance;
    private Long minRows;
    private Long limit;
    private Method method = Method.AUTO;
    private int threads = Runtime.getRuntime().availableProcessors();
    private Table against;
    List<Long> skipped = List.of();
    DoubleConsumer progress = share -> {};

    private Builder() {}

    /** Sets what a missing value means. By default the rule set's setting, else SKIP. */
    public Builder nulls(Nulls mode) {
      nulls = Objects.requireNonNull(mode, "mode");
      return this;
    }

    /**
     * For {@code check}, the share of rows that may be wrong. By default each rule's own, else its
     * set's.
     */
    public Builder tolerance(double share) {
      tolerance = RapidashException.requireTolerance(share);
      return this;
    }

    /** For {@code check}, the fewest rows that the table must have. By default the rule set's. */
    public Builder minRows(long count) {
      require(count >= 0, "minRows must be at least 0", count);
      minRows = count;
      return this;
    }

    /**
     * Bounds the violations that are listed: by default 1,000 by {@code violations}, and 5 for each
     * rule by {@code check}. {@link Long#MAX_VALUE} lists all.
     */
    public Builder limit(long count) {
      require(count >= 0, "limit must be at least 0", count);
      limit = count;
      return this;
    }

    /** Chooses the algorithm of {@code verify} and {@code countViolations}. By default AUTO. */
    public Builder method(Method chosen) {
      method = Objects.requireNonNull(chosen, "chosen");
      return this;
    }

    /**
     * Checks the table as new rows that follow these old ones. Only violations with a new row then
     * count. An old row has a negative position, -1 for the last, and is never a suspect. For
     * {@code verify}, {@code countViolations}, {@code violations} and {@code check}.
     */
    public Builder against(Table oldRows) {
      against = Objects.requireNonNull(oldRows, "oldRows");
      return this;
    }

    /** Sets the number of threads. By default one for each core. */
    public Builder threads(int count) {
      require(count >= 1, "threads must be at least 1", count);
      threads = count;
      return this;
    }

    /** Returns the options as they stand. */
    public CheckOptions build() {
      return new CheckOptions(this);
    }
  }
}
