package org.rapidash;

import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.rapidash.constraint.Tolerance;
import org.rapidash.support.Failure;

/** Every error that Rapidash raises on purpose. The message names the cause and the remedy. */
public final class RapidashException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What was at fault. */
  public enum Kind {
    /** A rule: bad text, an unknown column, or types that cannot be compared. */
    CONSTRAINT,
    /** The input: an unreadable file, arrays that make no table, or a closed table. */
    DATA,
    /** An option out of its range. */
    OPTION,
    /** A table, rule or rule file beyond a fixed limit. */
    LIMIT,
    /** The engine: out of memory, or a bug. */
    ENGINE
  }

  private final Kind kind;

  RapidashException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  /** Returns what was at fault. */
  public Kind kind() {
    return kind;
  }

  static RapidashException of(Failure failure) {
    RapidashException exception =
        new RapidashException(Kind.valueOf(failure.kind().name()), failure.getMessage());
    exception.initCause(failure.getCause());
    return exception;
  }

  /** Calls the engine, and turns whatever ends the call, but an interrupt, into this exception. */
  static <T> T translating(Supplier<T> call) {
    try {
      return call.get();
    } catch (RapidashException translated) {
      throw translated;
    } catch (RuntimeException | OutOfMemoryError | InternalError thrown) {
      Failure failure = Failure.of(thrown);
      // An interrupt closes a file's channel, and the file then seems unreadable.
      if (thrown instanceof CancellationException
          || (failure.kind() == Failure.Kind.DATA && Thread.currentThread().isInterrupted())) {
        throw new CancellationException("The call was interrupted.");
      }
      throw of(failure);
    }
  }

  static void require(boolean valid, String requirement, Object given) {
    if (!valid) {
      throw new RapidashException(Kind.OPTION, requirement + ", not " + given + ".");
    }
  }

  static double requireTolerance(double share) {
    try {
      Tolerance.require(share);
      return share;
    } catch (Failure failure) {
      throw of(failure);
    }
  }
}
