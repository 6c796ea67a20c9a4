namespace HiMtf.Journal.Storage;

/// <summary>Tells file errors apart. On Unix, .NET puts the errno in HResult unless it has a type for it.</summary>
internal static class FileFault
{
    private const int WindowsSharingViolation = unchecked((int)0x80070020);
    private const int LinuxWouldBlock = 11;
    private const int BsdWouldBlock = 35;
    private const int AlreadyExists = 17;
    private const int NotADirectory = 20;
    private const int NoSpace = 28;
    private const int WindowsDiskFull = unchecked((int)0x80070070);
    private const int ReadOnlyFileSystem = 30;

    /// <summary>Another process holds the file's lock.</summary>
    public static bool IsLocked(IOException fault)
    {
        if (OperatingSystem.IsWindows())
            return fault.HResult == WindowsSharingViolation;
        return fault.HResult == (OperatingSystem.IsLinux() ? LinuxWouldBlock : BsdWouldBlock);
    }

    public static bool IsFullDisk(Exception fault) => fault is IOException { HResult: NoSpace or WindowsDiskFull };

    /// <summary>A wrong path, right or mount, which trying again would not mend. A full disk is not one.</summary>
    public static bool IsLasting(Exception fault) =>
        fault
            is UnauthorizedAccessException
                or DirectoryNotFoundException
                or PathTooLongException
                or IOException { HResult: AlreadyExists or NotADirectory or ReadOnlyFileSystem };
}
