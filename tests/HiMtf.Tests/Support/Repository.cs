using System.Globalization;
using System.Runtime.CompilerServices;
using HiMtf.Loopback;

namespace HiMtf.Tests;

internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>The path of outside reference material. The test is skipped where that is not at hand.</summary>
    public static string Shared(string relative)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "../shared", relative));
        Assert.SkipUnless(Path.Exists(path), $"The reference material {path} is not here.");
        return path;
    }

    /// <summary>The path of a program that the test needs. The test is skipped where it is not installed.</summary>
    public static string Tool(string name)
    {
        string path = Tools.Find(name).FirstOrDefault();
        Assert.SkipWhen(path is null, $"{name} is not installed.");
        return path;
    }

    /// <summary>Tests write numbers into FIX messages, which must not depend on the developer's locale.</summary>
    [ModuleInitializer]
    public static void UseInvariantCulture() => CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "HiMtf.Gateway.sln")))
            folder = folder.Parent;
        return folder.FullName;
    }
}

internal sealed class TempFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("himtf-test-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(this[name]));
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
