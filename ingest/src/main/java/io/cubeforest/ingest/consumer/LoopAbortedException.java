package io.cubeforest.ingest.consumer;

/** The session cannot commit what it holds. The next starts from the manifest, and finds out what is wrong. */
final class LoopAbortedException extends RuntimeException {
    LoopAbortedException() {
        super(null, null, false, false);
    }
}
