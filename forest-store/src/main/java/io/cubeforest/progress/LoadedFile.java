package io.cubeforest.progress;

/**
 * A file whose events were loaded straight into the store, so that no topic holds them.
 *
 * @param sha256 of its content, in hexadecimal
 */
public record LoadedFile(String name, String sha256, long events) {}
