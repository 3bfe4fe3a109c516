package org.rapidash.constraint;

import com.google.re2j.Pattern;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * The instructions that RE2/J compiled a pattern to, run a set at a time on ASCII characters.
 *
 * <p>RE2/J does not publish them, so they are read by reflection. That keeps it the only judge of
 * what a pattern means. With a version whose insides differ, patterns run on its own matcher.
 */
final class PatternProgram {
  /** Stands for the character before the first and after the last. */
  static final int EDGE = -1;

  /** The operations, named as in RE2/J. */
  private enum Op {
    ALT,
    ALT_MATCH,
    CAPTURE,
    EMPTY_WIDTH,
    FAIL,
    MATCH,
    NOP,
    RUNE,
    RUNE1,
    RUNE_ANY,
    RUNE_ANY_NOT_NL
  }

  private record Instruction(Op op, int out, int arg, Object original) {}

  private final List<Instruction> instructions = new ArrayList<>();
  private final int start;
  private final Method matchRune;
  private final Method context;
  private boolean looksAround;
  private int work;

  private PatternProgram(Pattern pattern) throws ReflectiveOperationException {
    Object program = read(read(pattern, "re2"), "prog");
    Object[] originals = (Object[]) read(program, "inst");
    Class<?> type = originals.getClass().getComponentType();
    Map<Integer, Op> ops = new HashMap<>();
    for (Op op : Op.values()) {
      ops.put(field(type, op.name()).getInt(null), op);
    }
    for (Object original : Arrays.copyOf(originals, (int) read(program, "instSize"))) {
      Op op = Objects.requireNonNull(ops.get((int) read(original, "op")));
      instructions.add(
          new Instruction(op, (int) read(original, "out"), (int) read(original, "arg"), original));
      looksAround |= op == Op.EMPTY_WIDTH;
    }
    start = (int) read(program, "start");
    matchRune = type.getDeclaredMethod("matchRune", int.class);
    matchRune.setAccessible(true);
    Class<?> utils = Class.forName(type.getPackageName() + ".Utils", true, type.getClassLoader());
    context = utils.getDeclaredMethod("emptyOpContext", int.class, int.class);
    context.setAccessible(true);
  }

  static Optional<PatternProgram> of(Pattern pattern) {
    try {
      return Optional.of(new PatternProgram(pattern));
    } catch (ReflectiveOperationException | RuntimeException otherVersion) {
      return Optional.empty();
    }
  }

  private static Object read(Object owner, String name) throws ReflectiveOperationException {
    return field(owner.getClass(), name).get(owner);
  }

  private static Field field(Class<?> type, String name) throws NoSuchFieldException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  /** How many instructions have been visited so far. */
  int work() {
    return work;
  }

  BitSet start() {
    BitSet due = new BitSet();
    due.set(start);
    return due;
  }

  /** One character for all that the pattern's anchors and boundaries cannot tell from this one. */
  int kind(int c) {
    if (!looksAround) {
      return EDGE;
    }
    return c == '\n' ? c : c == '_' || Character.isLetterOrDigit(c) ? 'a' : ' ';
  }

  /** The instructions that are due after one more character. */
  BitSet step(BitSet due, int previous, int c) {
    BitSet next = new BitSet();
    for (Instruction instruction : reached(due, previous, c)) {
      boolean takes =
          switch (instruction.op()) {
            case RUNE, RUNE1 -> (boolean) call(matchRune, instruction.original(), c);
            case RUNE_ANY -> true;
            case RUNE_ANY_NOT_NL -> c != '\n';
            default -> false;
          };
      if (takes) {
        next.set(instruction.out());
      }
    }
    return next;
  }

  /** Whether a value that ends here matches. */
  boolean accepts(BitSet due, int previous) {
    for (Instruction instruction : reached(due, previous, EDGE)) {
      if (instruction.op() == Op.MATCH) {
        return true;
      }
    }
    return false;
  }

  /** All instructions that follow from these between two characters. */
  private List<Instruction> reached(BitSet due, int previous, int next) {
    int holding = looksAround ? (int) call(context, null, previous, next) : 0;
    List<Instruction> reached = new ArrayList<>();
    BitSet seen = new BitSet();
    Deque<Integer> open = new ArrayDeque<>();
    for (int at = due.nextSetBit(0); at >= 0; at = due.nextSetBit(at + 1)) {
      open.push(at);
    }
    while (!open.isEmpty()) {
      int at = open.pop();
      if (seen.get(at)) {
        continue;
      }
      seen.set(at);
      work++;
      Instruction instruction = instructions.get(at);
      switch (instruction.op()) {
        case ALT, ALT_MATCH -> {
          open.push(instruction.out());
          open.push(instruction.arg());
        }
        case CAPTURE, NOP -> open.push(instruction.out());
        case EMPTY_WIDTH -> {
          if ((instruction.arg() & ~holding) == 0) {
            open.push(instruction.out());
          }
        }
        default -> reached.add(instruction);
      }
    }
    return reached;
  }

  private static Object call(Method method, Object owner, Object... arguments) {
    try {
      return method.invoke(owner, arguments);
    } catch (ReflectiveOperationException impossible) {
      throw new LinkageError("RE2/J failed on its own program", impossible);
    }
  }
}
