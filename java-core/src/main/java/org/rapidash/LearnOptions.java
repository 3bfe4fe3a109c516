package org.rapidash;

import static org.rapidash.RapidashException.require;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.DoubleConsumer;

/** What {@link Table#learn} looks at, and what it may spend. Immutable. */
public final class LearnOptions {
  /** Null stands for all. */
  final List<String> columns;

  final int maxPredicates;
  final OptionalDouble tolerance;
  final Nulls nulls;
  final int threads;
  final Duration timeLimit;
  final DoubleConsumer progress;

  private LearnOptions(Builder builder) {
    columns = builder.columns;
    maxPredicates = builder.maxPredicates;
    tolerance = builder.tolerance;
    nulls = builder.nulls;
    threads = builder.threads;
    timeLimit = builder.timeLimit;
    progress = builder.progress;
  }

  /** Returns a builder that holds the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Collects options. A value out of its range is refused with a {@link RapidashException}. */
  public static final class Builder {
    private List<String> columns;
    private int maxPredicates = 3;
    private OptionalDouble tolerance = OptionalDouble.empty();
    private Nulls nulls = Nulls.SKIP;
    private int threads = Runtime.getRuntime().availableProcessors();
    private Duration timeLimit;
    private DoubleConsumer progress = share -> {};

    private Builder() {}

    /** Looks only at these columns. By default, at all of {@link Table#columns}. */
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

    /**
     * Sets the greatest share of rows that any rule may let pass: 0 keeps only exact rules. By
     * default each rule is judged on its own evidence.
     */
    public Builder tolerance(double share) {
      tolerance = OptionalDouble.of(RapidashException.requireTolerance(share));
      return this;
    }

    /** Sets what a missing value means. By default {@link Nulls#SKIP}. */
    public Builder nulls(Nulls mode) {
      nulls = Objects.requireNonNull(mode, "mode");
      return this;
    }

    /** Sets the number of threads, which changes no result. By default one for each core. */
    public Builder threads(int count) {
      require(count >= 1, "threads must be at least 1", count);
      threads = count;
      return this;
    }

    /** Ends the call after this long, with the rules learnt so far. */
    public Builder timeLimit(Duration limit) {
      require(!limit.isNegative(), "timeLimit must be at least 0", limit);
      timeLimit = limit;
      return this;
    }

    /**
     * Tells the share of the work that is done, now and then, on the calling thread. It reaches 1
     * unless the time limit cuts the work short.
     */
    public Builder progress(DoubleConsumer listener) {
      progress = Objects.requireNonNull(listener, "listener");
      return this;
    }

    /** Returns the options as they stand. */
    public LearnOptions build() {
      return new LearnOptions(this);
    }
  }
}
