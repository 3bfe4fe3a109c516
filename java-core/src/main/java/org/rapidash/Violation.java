package org.rapidash;

/**
 * Two rows that together satisfy all predicates of a rule. For a row rule they are the same row.
 *
 * @param s the position of row s, from 0, or negative for an old row
 * @param t the position of row t, likewise
 */
public record Violation(int s, int t) {}
