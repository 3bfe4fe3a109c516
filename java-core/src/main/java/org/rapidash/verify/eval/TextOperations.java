package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import org.rapidash.table.Family;
import org.rapidash.table.Slices;
import org.rapidash.verify.eval.Expression.Exact;
import org.rapidash.verify.eval.Expression.Textual;
import org.rapidash.verify.eval.Vector.Texts;

/** Functions of text. A block that is all ASCII is never decoded. */
final class TextOperations {
  private TextOperations() {}

  /** The code points of text, or the bytes of a binary value. */
  static Exact length(Textual input) {
    return new Exact(Expression.NUMBER, BigDecimal.ONE) {
      @Override
      void fill(Frame frame, Exacts out) {
        Texts in = frame.get(input);
        out.addMissing(in);
        boolean countsBytes = input.family() == Family.BINARY || in.values.isAscii();
        for (int i = 0; i < out.count; i++) {
          out.steps[i] = countsBytes ? in.values.length(i) : codePoints(in.values, i);
        }
      }
    };
  }

  private static int codePoints(Slices values, int index) {
    int count = 0;
    for (int at = values.starts()[index]; at < values.starts()[index + 1]; at++) {
      count += (values.bytes()[at] & 0xc0) == 0x80 ? 0 : 1;
    }
    return count;
  }

  static Textual withCase(Textual input, boolean upper) {
    return new Textual(Expression.TEXT) {
      @Override
      void fill(Frame frame, Texts out) {
        Texts in = frame.get(input);
        out.addMissing(in);
        if (in.values.isAscii()) {
          out.values.addAll(in.values);
          flipCase(out.values.bytes(), out.values.end(), upper ? 'a' : 'A');
          return;
        }
        for (int i = 0; i < out.count; i++) {
          String text = new String(in.values.get(i), StandardCharsets.UTF_8);
          String changed = upper ? text.toUpperCase(Locale.ROOT) : text.toLowerCase(Locale.ROOT);
          out.values.add(changed.getBytes(StandardCharsets.UTF_8));
        }
      }
    };
  }

  /** Changes the case of the 26 letters from {@code first} on. */
  private static void flipCase(byte[] ascii, int length, int first) {
    for (int i = 0; i < length; i++) {
      int letter = ascii[i] - first;
      ascii[i] = (byte) (ascii[i] ^ (~(letter | (25 - letter)) >> 31 & 0x20));
    }
  }

  static Textual trim(Textual input) {
    return new Textual(Expression.TEXT) {
      @Override
      void fill(Frame frame, Texts out) {
        Texts in = frame.get(input);
        out.addMissing(in);
        byte[] bytes = in.values.bytes();
        for (int i = 0; i < out.count; i++) {
          int from = in.values.starts()[i];
          int to = in.values.starts()[i + 1];
          while (from < to && bytes[from] == ' ') {
            from++;
          }
          while (from < to && bytes[to - 1] == ' ') {
            to--;
          }
          out.values.add(bytes, from, to - from);
        }
      }
    };
  }
}
