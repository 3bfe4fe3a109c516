package org.rapidash.support;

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

  public Kind kind() {
    return kind;
  }
}
