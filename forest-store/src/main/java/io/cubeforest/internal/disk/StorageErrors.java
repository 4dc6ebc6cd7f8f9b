package io.cubeforest.internal.disk;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;

/** The errors of storage, worded once. */
public final class StorageErrors {
    private StorageErrors() {}

    public static CubeforestException damaged(String file, String detail) {
        return new CubeforestException(
                Kind.UNREADABLE, file + " is damaged: " + detail + "; restore the store from a backup, or rebuild it");
    }

    /** Describes a fault in reading a mapped file, which Java reports without saying which. */
    public static CubeforestException unreadableMapping() {
        return new CubeforestException(
                Kind.UNREADABLE, "the disk cannot read a file of the store; 'cubeforest verify' checks them all");
    }

    /** Describes a failed action, such as "write the store in DIR". */
    public static CubeforestException io(String action, IOException cause) {
        // These carry only the path as their message.
        String reason = cause instanceof AccessDeniedException
                ? ": permission denied"
                : cause instanceof NoSuchFileException
                        ? ": no such file"
                        : cause instanceof FileAlreadyExistsException || cause instanceof NotDirectoryException
                                ? ": a file is in the way"
                                : "";
        return new CubeforestException(Kind.IO, "cannot " + action + ": " + cause.getMessage() + reason, cause);
    }
}
