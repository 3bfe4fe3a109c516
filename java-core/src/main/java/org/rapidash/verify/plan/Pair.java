package org.rapidash.verify.plan;

/** The two rows of a violation. They are the same row for a row rule. */
public record Pair(int s, int t) {}
