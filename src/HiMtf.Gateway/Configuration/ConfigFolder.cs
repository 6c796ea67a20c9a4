using System.Reflection;
using HiMtf.Gateway.Csv;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Configuration;

/// <summary>The configuration's files: those of a folder, or the embedded defaults.</summary>
internal sealed class ConfigFolder(string? path)
{
    public const string SettingsFile = "gateway.json";

    private const string Prefix = "config/";

    private static readonly Assembly _assembly = typeof(ConfigFolder).Assembly;

    /// <summary>The embedded files by relative path. Windows builds name them with backslashes.</summary>
    public static IReadOnlyDictionary<string, Func<string>> Defaults { get; } =
        _assembly
            .GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .ToDictionary(name => name[Prefix.Length..].Replace('\\', '/'), ReaderOf);

    public string PathOf(string name) => path is null ? name : Path.Combine(path, name);

    /// <summary>
    /// A folder needs only its instruments and sessions. For the rest the defaults serve, but for the sample bands
    /// and risk limits.
    /// </summary>
    public string Read(string name)
    {
        if (path is null)
            return Defaults[name]();
        if (!Directory.Exists(path))
            throw new InputException($"{path}: there is no such folder; 'himtf init {path}' makes one");

        bool isRequired = name is "instruments.csv" or "sessions.csv";
        if (isRequired || File.Exists(PathOf(name)))
            return SavedText.ReadFile(PathOf(name));
        return name switch
        {
            "bands.csv" => "isin,band,from",
            RiskLimitFile.Name => "firm",
            _ => Defaults[name](),
        };
    }

    public Sheet Open(string name, Columns columns, Faults faults) => new(PathOf(name), Read(name), columns, faults);

    private static Func<string> ReaderOf(string resource) =>
        () => new StreamReader(_assembly.GetManifestResourceStream(resource)!).ReadToEnd();
}
