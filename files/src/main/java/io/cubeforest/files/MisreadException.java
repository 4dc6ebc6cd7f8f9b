package io.cubeforest.files;

/** Says that a file's later rows contradict what its first let a reading presume. Another reading will be right. */
public final class MisreadException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    MisreadException() {
        super("the files must be read again");
    }
}
