package io.cubeforest.cli;

import picocli.CommandLine.Command;

@Command(name = "ingest")
final class IngestCommand {}
