package io.cubeforest.internal.commit;

import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.disk.StorageErrors;
import io.cubeforest.internal.segment.Segment;
import java.util.List;

/** Keeps what was read from some segments from being used, if their files failed under the reader. */
public final class MappedReadGuard {
    private final List<CheckedFile> files;

    /** The caller keeps the segments mapped. */
    public MappedReadGuard(List<Segment> segments) {
        this.files = segments.stream().map(Segment::file).toList();
    }

    /** Throws unless all that this thread has read so far is sound. */
    public void confirm() {
        CheckedFile.confirmReads(files);
    }

    /** Throws if a failure of the reading came from the files, since rubbish can cause any exception. */
    public void blame(Throwable failure) {
        confirm();
        if (failure instanceof InternalError) {
            throw StorageErrors.unreadableMapping();
        }
    }
}
