namespace HiMtf.Journal.Storage;

/// <summary>How safe a batch must be before its reports leave.</summary>
internal enum Durability
{
    /// <summary>Synced to the disk.</summary>
    Disk,

    /// <summary>Written to the operating system.</summary>
    Os,

    /// <summary>Stored by a majority of the NATS servers.</summary>
    Cluster,
}

/// <summary>Where frames go. Any exception means that nothing more may be acknowledged.</summary>
internal interface IJournal : IDisposable
{
    /// <summary>The end of the last whole batch that is safe. Any thread may read it.</summary>
    long CommittedPosition { get; }

    /// <summary>Takes the next frame, and seals it. Its bytes stay as they are until it is committed.</summary>
    void Append(Memory<byte> frame);

    /// <summary>Makes all that was appended safe, as one group.</summary>
    void Commit();

    /// <summary>Uses a moment with nothing to write to make the next write quicker.</summary>
    void Prepare() { }
}
