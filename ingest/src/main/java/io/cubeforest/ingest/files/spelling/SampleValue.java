package io.cubeforest.ingest.files.spelling;

/** A value that shows something about its column, and where it stands in the file. */
public record SampleValue(long line, String text) {}
