package org.rapidash.verify;

import org.rapidash.constraint.Rule;
import org.rapidash.support.Failure;
import org.rapidash.verify.plan.Pair;

/** The ways to verify and count. All give the same answers. */
public enum Method {
  AUTO("auto");

  private final String label;

  Method(String label) {
    this.label = label;
  }

  public static Method of(String label) {
    for (Method method : values()) {
      if (method.label.equals(label)) {
        return method;
      }
    }
    throw Failure.option("method must be 'auto', 'range-tree' or 'kd-tree', not '" + label + "'.");
  }

  /** One violation, or null if the rule holds. */
  public Pair witness(Verifier verifier, Rule rule) {
    return verifier.witness(rule);
  }

  public long count(Verifier verifier, Rule rule) {
    return verifier.count(rule);
  }
}
