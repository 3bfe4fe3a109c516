package org.rapidash.discover.space;

/** Two different columns of one type family, and whether {@code <} is tried between them. */
public record ColumnPair(String first, String second, boolean ordered) {}
