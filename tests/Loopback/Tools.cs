namespace HiMtf.Loopback;

internal static class Tools
{
    /// <summary>Where a program is installed. Debian puts servers in a folder that is not on a user's PATH.</summary>
    public static IEnumerable<string> Find(string name) =>
        $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .Where(File.Exists);
}
