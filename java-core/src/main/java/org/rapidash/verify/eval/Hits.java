package org.rapidash.verify.eval;

/**
 * The rows that break a row rule.
 *
 * @param first as many of them as were asked for, ascending
 */
@SuppressWarnings("ArrayRecordComponent")
public record Hits(long total, int[] first) {}
