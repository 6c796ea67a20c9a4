namespace HiMtf.Engine.Records;

/// <summary>A place in the journal: a frame, and the offset in its payload at which a record ends.</summary>
internal readonly record struct RecordPlace(long Position, int Offset);
