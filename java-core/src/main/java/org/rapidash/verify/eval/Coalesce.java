package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.util.List;
import org.rapidash.verify.eval.Expression.Exact;
import org.rapidash.verify.eval.Expression.Floating;
import org.rapidash.verify.eval.Expression.Textual;

/** The first of some values that is not missing. */
final class Coalesce {
  private Coalesce() {}

  /** One or more expressions of one family. */
  static Expression<?> of(List<Expression<?>> inputs) {
    if (inputs.size() == 1) {
      return inputs.get(0);
    }
    // Halving keeps the recursion shallow, however many arguments there are.
    Expression<?> first = of(inputs.subList(0, inputs.size() / 2));
    Expression<?> second = of(inputs.subList(inputs.size() / 2, inputs.size()));
    if (first instanceof Textual text) {
      return texts(text, (Textual) second);
    }
    return first instanceof Exact a && second instanceof Exact b
        ? exact(a, b)
        : floats(FloatOperations.of(first), FloatOperations.of(second));
  }

  private static Exact exact(Exact first, Exact second) {
    BigDecimal common = Units.common(first.unit, second.unit);
    Units.Factor x = Units.Factor.of(first.unit, common);
    Units.Factor y = Units.Factor.of(second.unit, common);
    return new Exact(first.type, common) {
      @Override
      void fill(Frame frame, Exacts out) {
        Exacts a = frame.get(first);
        Exacts b = frame.get(second);
        markMissing(a, b, out);
        if (!out.fits(Math.max(x.bound(a), y.bound(b)))) {
          out.fillSlowly(i -> (a.missing.get(i) ? b : a).value(i));
          return;
        }
        for (int i = 0; i < out.count; i++) {
          out.steps[i] = a.missing.get(i) ? b.steps[i] * y.value() : a.steps[i] * x.value();
        }
      }
    };
  }

  private static Floating floats(Floating first, Floating second) {
    return new Floating() {
      @Override
      void fill(Frame frame, Vector.Doubles out) {
        Vector.Doubles a = frame.get(first);
        Vector.Doubles b = frame.get(second);
        markMissing(a, b, out);
        for (int i = 0; i < out.count; i++) {
          out.values[i] = Double.isNaN(a.values[i]) ? b.values[i] : a.values[i];
        }
      }
    };
  }

  private static Textual texts(Textual first, Textual second) {
    return new Textual(first.type) {
      @Override
      void fill(Frame frame, Vector.Texts out) {
        Vector.Texts a = frame.get(first);
        Vector.Texts b = frame.get(second);
        markMissing(a, b, out);
        for (int i = 0; i < out.count; i++) {
          out.values.add((a.missing.get(i) ? b : a).values, i);
        }
      }
    };
  }

  private static void markMissing(Vector first, Vector second, Vector out) {
    long[] words = out.missing.words();
    for (int i = 0; i < words.length; i++) {
      words[i] = first.missing.words()[i] & second.missing.words()[i];
    }
    out.hasMissing = !out.missing.isEmpty();
  }
}
