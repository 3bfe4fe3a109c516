package org.rapidash;

import static org.rapidash.RapidashException.require;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.rapidash.discover.SearchOptions;
import org.rapidash.support.Execution;

/** What a discovery looks for, and what it may spend. Immutable. */
public final class DiscoveryOptions {
  /** Null columns stand for all. */
  private final SearchOptions search;

  private final int threads;
  private final Duration timeLimit;

  private DiscoveryOptions(SearchOptions search, int threads, Duration timeLimit) {
    this.search = search;
    this.threads = threads;
    this.timeLimit = timeLimit;
  }

  /** Returns a builder that holds the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  SearchOptions search(List<String> allColumns) {
    return new SearchOptions(
        search.columns() == null ? allColumns : search.columns(),
        search.maxPredicates(),
        search.unordered(),
        search.crossColumn(),
        search.rowRules(),
        search.rowOrder(),
        search.nulls(),
        search.tolerance(),
        search.extras());
  }

  Execution newExecution() {
    return limited(new Execution(threads), timeLimit);
  }

  /** Starts the clock of a time limit, which may be null. */
  static Execution limited(Execution execution, Duration timeLimit) {
    if (timeLimit != null) {
      execution.cancelAfter(timeLimit.toSeconds() + timeLimit.toNanosPart() / 1e9);
    }
    return execution;
  }

  /** Collects options. A value out of its range is refused with a {@link RapidashException}. */
  public static final class Builder {
    private List<String> columns;
    private int maxPredicates = 3;
    private List<String> unordered = List.of();
    private boolean crossColumn;
    private boolean rowRules = true;
    private boolean rowOrder;
    private final Set<SearchOptions.Extra> extras = EnumSet.noneOf(SearchOptions.Extra.class);
    private Nulls nulls = Nulls.SKIP;
    private double tolerance;
    private int threads = Runtime.getRuntime().availableProcessors();
    private Duration timeLimit;

    private Builder() {}

    /** Searches only these columns. By default, all of {@link Table#columns}. */
    public Builder columns(String... names) {
      columns = List.of(names);
      return this;
    }

    /** Bounds the predicates in a rule: 3 by default, {@link Integer#MAX_VALUE} for no bound. */
    public Builder maxPredicates(int count) {
      require(count >= 1, "maxPredicates must be at least 1", count);
      maxPredicates = count;
      return this;
    }

    /** Compares these columns only by {@code ==} and {@code !=}, as suits postal codes. */
    public Builder unordered(String... names) {
      unordered = List.of(names);
      return this;
    }

    /** Also compares different columns that share enough values. Off by default. */
    public Builder crossColumn(boolean enabled) {
      crossColumn = enabled;
      return this;
    }

    /** Also finds rules between two columns of one row. On by default. */
    public Builder rowRules(boolean enabled) {
      rowRules = enabled;
      return this;
    }

    /** Adds the row's position as a column, which finds sorted columns. Off by default. */
    public Builder rowOrder(boolean enabled) {
      rowOrder = enabled;
      return this;
    }

    /** Also finds formulas, such as {@code total == a + b}, from a sample. Off by default. */
    public Builder formulas(boolean enabled) {
      return extra(SearchOptions.Extra.FORMULAS, enabled);
    }

    /** Also finds rules of the form "if ... then ...", from a sample. Off by default. */
    public Builder conditions(boolean enabled) {
      return extra(SearchOptions.Extra.CONDITIONS, enabled);
    }

    /** Also finds the lists, ranges and patterns of single columns. Off by default. */
    public Builder columnRules(boolean enabled) {
      return extra(SearchOptions.Extra.COLUMN_RULES, enabled);
    }

    private Builder extra(SearchOptions.Extra extra, boolean enabled) {
      extras.remove(extra);
      if (enabled) {
        extras.add(extra);
      }
      return this;
    }

    /** Sets what a missing value means. By default {@link Nulls#SKIP}. */
    public Builder nulls(Nulls mode) {
      nulls = Objects.requireNonNull(mode, "mode");
      return this;
    }

    /** Sets the share of rows that may be wrong, from 0, the default, to below 1. */
    public Builder tolerance(double share) {
      tolerance = RapidashException.requireTolerance(share);
      return this;
    }

    /** Sets the number of threads, which changes no result. By default one for each core. */
    public Builder threads(int count) {
      require(count >= 1, "threads must be at least 1", count);
      threads = count;
      return this;
    }

    /** Stops the search this long after its start. By default it runs to its end. */
    public Builder timeLimit(Duration limit) {
      require(!limit.isNegative(), "timeLimit must be at least 0", limit);
      timeLimit = limit;
      return this;
    }

    /** Returns the options as they stand. */
    public DiscoveryOptions build() {
      SearchOptions search =
          new SearchOptions(
              columns,
              maxPredicates,
              unordered,
              crossColumn,
              rowRules,
              rowOrder,
              nulls.internal(),
              tolerance,
              Set.copyOf(extras));
      return new DiscoveryOptions(search, threads, timeLimit);
    }
  }
}
