/**
 * Verifies and discovers denial constraints. Start from {@link org.rapidash.Table}.
 *
 * <p>This package is the whole public API. Its sub-packages and {@code Internals} are internal, and
 * change without notice. No method takes or returns null, though an array of objects may hold it
 * for a missing value.
 */
package org.rapidash;
