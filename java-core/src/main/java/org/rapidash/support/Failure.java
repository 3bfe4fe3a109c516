package org.rapidash.support;

import java.util.Optional;
import java.util.function.Supplier;

/** An error raised on purpose. Its message is for users: it names the cause and the remedy. */
public final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What was at fault. */
  public enum Kind {
    CONSTRAINT,
    DATA,
    OPTION,
    LIMIT,
    ENGINE
  }

  private final Kind kind;

  public Failure(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  public static Failure constraint(String message) {
    return new Failure(Kind.CONSTRAINT, message);
  }

  public static Failure data(String message) {
    return new Failure(Kind.DATA, message);
  }

  public static Failure option(String message) {
    return new Failure(Kind.OPTION, message);
  }

  public static Failure limit(String message) {
    return new Failure(Kind.LIMIT, message);
  }

  /** What users are told about anything that ended a job. */
  public static Failure of(Throwable thrown) {
    if (thrown instanceof Failure failure) {
      return failure;
    }
    Failure failure;
    if (thrown instanceof OutOfMemoryError) {
      long megabytes = Runtime.getRuntime().maxMemory() >> 20;
      failure =
          new Failure(
              Kind.ENGINE,
              "The engine ran out of memory, of which it may use "
                  + megabytes
                  + " MB. Give it more (rapidash.configure(memory=...) in Python, -Xmx in Java),"
                  + " or use fewer columns or rows.");
    } else if (thrown instanceof InternalError) {
      // This is how the JVM reports a read from a mapped page that has gone.
      failure = data("The input file was cut or removed while it was being read. Try again.");
    } else {
      failure =
          new Failure(
              Kind.ENGINE,
              "The engine met an unexpected error ("
                  + thrown.getClass().getSimpleName()
                  + "). If the input did not change during the call, this is a bug: please"
                  + " report it.");
    }
    failure.initCause(thrown);
    return failure;
  }

  /** The result of some work on a rule, or nothing if the rule does not fit its table. */
  public static <T> Optional<T> unlessRuleMisfits(Supplier<T> work) {
    try {
      return Optional.of(work.get());
    } catch (Failure failure) {
      if (failure.kind != Kind.CONSTRAINT) {
        throw failure;
      }
      return Optional.empty();
    }
  }

  public Kind kind() {
    return kind;
  }
}
