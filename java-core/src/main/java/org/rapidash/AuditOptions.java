package org.rapidash;

import static org.rapidash.RapidashException.require;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleConsumer;

/** What {@link Table#audit} goes by, and what it may spend. Immutable. */
public final class AuditOptions {
  /** Null where they are to be learnt. */
  final RuleSet rules;

  /** Null stands for all. */
  final List<String> columns;

  final Table against;
  final int threads;
  final Duration timeLimit;
  final DoubleConsumer progress;

  private AuditOptions(Builder builder) {
    rules = builder.rules;
    columns = builder.columns;
    against = builder.against;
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
    private RuleSet rules;
    private List<String> columns;
    private Table against;
    private int threads = Runtime.getRuntime().availableProcessors();
    private Duration timeLimit;
    private DoubleConsumer progress = share -> {};

    private Builder() {}

    /** Goes by these rules, with no tolerance. By default, rules are learnt from the table. */
    public Builder rules(RuleSet given) {
      rules = Objects.requireNonNull(given, "given");
      return this;
    }

    /** Learns from and blames only these columns. By default, all of {@link Table#columns}. */
    public Builder columns(String... names) {
      columns = List.of(names);
      return this;
    }

    /** Also sets the rows against these older ones, which are never blamed. */
    public Builder against(Table old) {
      against = Objects.requireNonNull(old, "old");
      return this;
    }

    /** Sets the number of threads, which changes no result. By default one for each core. */
    public Builder threads(int count) {
      require(count >= 1, "threads must be at least 1", count);
      threads = count;
      return this;
    }

    /** Ends the search after this long. Given rules still hold on the rows that are not listed. */
    public Builder timeLimit(Duration limit) {
      require(!limit.isNegative(), "timeLimit must be at least 0", limit);
      timeLimit = limit;
      return this;
    }

    /** As {@link LearnOptions.Builder#progress}. */
    public Builder progress(DoubleConsumer listener) {
      progress = Objects.requireNonNull(listener, "listener");
      return this;
    }

    /** Returns the options as they stand. */
    public AuditOptions build() {
      return new AuditOptions(this);
    }
  }
}
