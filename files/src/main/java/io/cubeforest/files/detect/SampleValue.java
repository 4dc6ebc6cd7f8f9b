package io.cubeforest.files.detect;

/** A value that shows something about its column, and where it stands in the file. */
public record SampleValue(long line, String text) {}
