package org.rapidash.testing;

import java.util.function.Consumer;

/** Runs a property on numbered cases. {@code -Drapidash.rounds=20} runs twenty times as many. */
public final class Seeds {
  private Seeds() {}

  public static void forAll(int cases, Consumer<Generator> property) {
    for (int seed = 0; seed < cases * Integer.getInteger("rapidash.rounds", 1); seed++) {
      try {
        property.accept(new Generator(seed));
      } catch (RuntimeException | AssertionError failure) {
        throw new AssertionError("seed " + seed + ": " + failure, failure);
      }
    }
  }
}
