package org.rapidash.discover.propose;

/**
 * How many exceptions a rule may have. Each search has its own share of the violations that chance
 * would give, which suits a table with a few slips. This scales them all.
 */
public record Leniency(double factor) {
  public static final Leniency EXACT = new Leniency(0);
  public static final Leniency USUAL = new Leniency(1);

  /** The share of wrong cells that the usual shares are meant for. */
  private static final double USUAL_DIRT = 0.01;

  /** Beyond this, a rule does little better than chance. */
  private static final double MOST = 0.25;

  /** For a table in which up to this share of the rows may break a rule. */
  public static Leniency of(double tolerance) {
    return tolerance == 0 ? EXACT : new Leniency(Math.max(1, tolerance / USUAL_DIRT));
  }

  public double share(double usual) {
    return Math.min(MOST, factor * usual);
  }
}
