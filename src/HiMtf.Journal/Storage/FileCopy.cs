namespace HiMtf.Journal.Storage;

/// <summary>Copies files in such a way that the copy can be trusted.</summary>
internal static class FileCopy
{
    private const string Unfinished = ".copying";
    private const int ChunkBytes = 1 << 20;

    /// <summary>Copies the start of a file, and syncs the copy's content.</summary>
    public static void CopyStart(IFolder from, string name, IFolder to, string newName, long maxLength)
    {
        using var source = from.OpenToRead(name);
        using var copy = to.OpenToWrite(newName);
        byte[] buffer = new byte[ChunkBytes];
        long offset = 0;
        while (offset < maxLength)
        {
            int count = source.Read(buffer.AsSpan(0, (int)Math.Min(ChunkBytes, maxLength - offset)), offset);
            if (count == 0)
                break;

            // The venue's own syncs may queue behind this, so each is small.
            copy.Write(buffer.AsSpan(0, count), offset);
            copy.Sync();
            offset += count;
        }

        copy.DropCache(0, long.MaxValue);
    }

    /// <summary>The copy gets its name only when it is synced and has been read back. The name is synced too.</summary>
    public static void CopyAndCheck(IFolder from, string name, IFolder to, string newName)
    {
        foreach (string leftOver in to.List().Where(other => IsUnfinishedCopy(other, newName)))
            to.Delete(leftOver);

        string temporary = TemporaryName(newName);
        try
        {
            CopyStart(from, name, to, temporary, long.MaxValue);
            if (!AreEqual(from, name, to, temporary))
                throw new IOException($"The copy of {from.PathOf(name)} in {to.PathOf("")} reads back differently.");
            to.Rename(temporary, newName);
        }
        catch (IOException)
        {
            to.Delete(temporary);
            throw;
        }

        to.Sync();
    }

    public static bool AreEqual(IFolder folder, string name, IFolder otherFolder, string otherName)
    {
        using var file = folder.OpenToRead(name);
        using var other = otherFolder.OpenToRead(otherName);
        if (file.Length != other.Length)
            return false;

        byte[] bytes = new byte[ChunkBytes];
        byte[] otherBytes = new byte[ChunkBytes];
        for (long offset = 0; offset < file.Length; offset += ChunkBytes)
        {
            var chunk = bytes.AsSpan(0, file.Read(bytes, offset));
            if (!chunk.SequenceEqual(otherBytes.AsSpan(0, other.Read(otherBytes, offset))))
                return false;
        }

        return true;
    }

    /// <summary>Links and mounts give one folder many paths, so this looks for a file that it puts in one.</summary>
    public static bool AreSameFolder(IFolder folder, IFolder writable)
    {
        string probe = TemporaryName("probe");
        writable.OpenToWrite(probe).Dispose();
        bool isSame = folder.List().Contains(probe);
        writable.Delete(probe);
        return isSame;
    }

    private static string TemporaryName(string name) => $"{name}.{Guid.NewGuid():N}{Unfinished}";

    private static bool IsUnfinishedCopy(string name, string of) =>
        name.StartsWith(of, StringComparison.Ordinal) && name.EndsWith(Unfinished, StringComparison.Ordinal);
}
