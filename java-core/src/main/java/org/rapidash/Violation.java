package org.rapidash;

/**
 * Two rows that together satisfy all predicates of a rule. For a row rule they are the same row.
 *
 * @param s the position of row s, from 0
 * @param t the position of row t, from 0
 */
public record Violation(int s, int t) {}
