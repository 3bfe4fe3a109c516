package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A deterministic automaton for a pattern's ASCII values: one table look-up a byte, where RE2/J
 * steps through a list of threads. It is made by the subset construction from RE2/J's own program.
 *
 * <p>It leaves a value undecided if that is not ASCII, or leads beyond the states that it had room
 * for. It is immutable.
 */
final class PatternAutomaton {
  enum Outcome {
    MATCH,
    MISMATCH,
    UNDECIDED
  }

  /** Decides nothing. */
  static final PatternAutomaton EMPTY =
      new PatternAutomaton(
          new byte[2 << Byte.SIZE], new Outcome[] {Outcome.UNDECIDED, Outcome.UNDECIDED});

  private static final int ASCII = 128;

  /** State 0 is the undecided one. */
  private static final int START = 1;

  /** A state must fit a byte. */
  private static final int MAX_STATES = 256;

  /** Instructions to visit while building, which keeps that to some milliseconds. */
  private static final int MAX_WORK = 1 << 19;

  /** For each state, 128 transitions, and then those of the start for a value's first byte. */
  private final byte[] transitions;

  private final Outcome[] outcomes;

  private PatternAutomaton(byte[] transitions, Outcome[] outcomes) {
    this.transitions = transitions;
    this.outcomes = outcomes;
  }

  /**
   * The instructions that are due, and a character of the same kind as the last one.
   *
   * @param previous as {@link PatternProgram#kind} gives it
   */
  private record State(BitSet due, int previous) {
    // Spelled out, since linking the generated ones would take longer than building.
    @Override
    public boolean equals(Object other) {
      return other instanceof State state && previous == state.previous && due.equals(state.due);
    }

    @Override
    public int hashCode() {
      return due.hashCode() + previous;
    }
  }

  static PatternAutomaton of(PatternProgram program) {
    State first = new State(program.start(), PatternProgram.EDGE);
    List<State> states = new ArrayList<>(List.of(first, first));
    Map<State, Integer> numbers = new HashMap<>(Map.of(first, START));
    byte[] table = new byte[MAX_STATES << Byte.SIZE];
    Outcome[] outcomes = new Outcome[MAX_STATES];
    Arrays.fill(outcomes, Outcome.UNDECIDED);
    for (int number = START; number < states.size() && program.work() < MAX_WORK; number++) {
      State state = states.get(number);
      outcomes[number] =
          program.accepts(state.due(), state.previous()) ? Outcome.MATCH : Outcome.MISMATCH;
      for (int c = 0; c < ASCII && program.work() < MAX_WORK; c++) {
        State next = new State(program.step(state.due(), state.previous(), c), program.kind(c));
        if (states.size() < MAX_STATES && numbers.putIfAbsent(next, states.size()) == null) {
          states.add(next);
        }
        table[(number << Byte.SIZE) + c] = numbers.getOrDefault(next, 0).byteValue();
      }
    }
    for (int number = 0; number < states.size(); number++) {
      System.arraycopy(table, START << Byte.SIZE, table, (number << Byte.SIZE) + ASCII, ASCII);
    }
    return new PatternAutomaton(Arrays.copyOf(table, states.size() << Byte.SIZE), outcomes);
  }

  Outcome run(byte[] utf8, int from, int to) {
    int state = START;
    for (int at = from; at < to; at++) {
      state = utf8[at] < 0 ? 0 : transitions[state << Byte.SIZE | utf8[at]] & 0xff;
    }
    return outcomes[state];
  }

  /**
   * Replaces each byte of ASCII values, which lie end to end, by the state after it. With first
   * bytes marked no loop ends where a value does, and four stretches can overlap their look-ups.
   *
   * @param starts where each value starts, and then where the last one ends
   */
  void trace(byte[] ascii, int[] starts, int count) {
    for (int i = 0; i < count; i++) {
      // An empty value marks the next one, or the byte after the last.
      ascii[starts[i]] = (byte) (ascii[starts[i]] | ASCII);
    }
    int[] cuts = {
      0, starts[count / 4], starts[count / 2], starts[count - count / 4], starts[count]
    };
    int shared =
        Math.min(
            Math.min(cuts[1], cuts[2] - cuts[1]), Math.min(cuts[3] - cuts[2], cuts[4] - cuts[3]));
    traceFour(transitions, ascii, cuts[1], cuts[2], cuts[3], shared);
    for (int stretch = 0; stretch < 4; stretch++) {
      int at = cuts[stretch] + shared;
      for (byte state = shared == 0 ? 0 : ascii[at - 1]; at < cuts[stretch + 1]; at++) {
        state = advance(transitions, state, ascii, at);
      }
    }
  }

  private static void traceFour(
      byte[] table, byte[] ascii, int second, int third, int fourth, int length) {
    byte a = 0;
    byte b = 0;
    byte c = 0;
    byte d = 0;
    for (int at = 0; at < length; at++) {
      a = advance(table, a, ascii, at);
      b = advance(table, b, ascii, second + at);
      c = advance(table, c, ascii, third + at);
      d = advance(table, d, ascii, fourth + at);
    }
  }

  private static byte advance(byte[] table, byte state, byte[] ascii, int at) {
    byte next = table[(state & 0xff) << Byte.SIZE | (ascii[at] & 0xff)];
    ascii[at] = next;
    return next;
  }

  /** The outcome of a value that has been traced. */
  Outcome outcome(byte[] traced, int from, int to) {
    return outcomes[from == to ? START : traced[to - 1] & 0xff];
  }
}
