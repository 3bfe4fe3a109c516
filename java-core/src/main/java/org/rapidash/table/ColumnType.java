package org.rapidash.table;

/** A column's family, and the name of its type in messages. */
public record ColumnType(Family family, String label) {}
