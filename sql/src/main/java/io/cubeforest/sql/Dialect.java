package io.cubeforest.sql;

/** The two ways in which SQL is spelled, which differ only where PostgreSQL's would change a released answer. */
public enum Dialect {
    /**
     * That of gRPC, HTTP and the command line. A parameter is also {@code ?}, a name may stand in backticks or start with $, and most of
     * PostgreSQL's reserved words are names where nothing else makes sense.
     */
    NATIVE,
    POSTGRES
}
