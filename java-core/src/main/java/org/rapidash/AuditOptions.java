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

  /** The threads, and the old rows if there are any. */
  final CheckOptions checking;

  final Duration timeLimit;
  final DoubleConsumer progress;

  private AuditOptions(Builder builder) {
    rules = builder.rules;
    columns = builder.columns;
    checking = builder.checking.build();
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
    private CheckOptions.Builder checking = CheckOptions.builder();
    private Duration timeLimit;
    private DoubleConsumer progress = share -> {};

    private Builder() {}

    Builder checking(CheckOptions.Builder given) {
      checking = given;
      return this;
    }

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
      checking.against(old);
      return this;
    }

    /** Sets the number of threads, which changes no result. By default one for each core. */
    public Builder threads(int count) {
      checking.threads(count);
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
