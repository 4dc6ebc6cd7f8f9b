package io.cubeforest.files.detect;

/** A column's values do not settle how it is to be read. The message names the setting that does. */
public final class AmbiguousColumnException extends Exception {
    private final SampleValue example;

    public AmbiguousColumnException(SampleValue example, String message) {
        super(message, null, false, false);
        this.example = example;
    }

    /** Returns the value that the message is about. */
    public SampleValue example() {
        return example;
    }
}
