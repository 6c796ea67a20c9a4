using System.Net;
using System.Text.Json;
using System.Text.Json.Serialization;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>
/// What a start needs and the journal does not hold, as it was last in force. It serves after a crash, for files that
/// cannot be read. It is a private file in the data folder, and in no backup or stream.
/// </summary>
/// <param name="SettingsJson">The text of gateway.json.</param>
internal sealed record KeptAccess(
    string SettingsJson,
    Membership[] Members,
    SessionProfile[] Profiles,
    Operator[] Operators
)
{
    public const string FileName = "access.json";

    private const int CurrentFormat = 3;

    private static readonly JsonSerializerOptions _options = new()
    {
        Converters =
        {
            new JsonStringEnumConverter(),
            new TextConverter<PasswordHash>(hash => hash.ToText(), text => PasswordHash.Parse(text)!),
            new TextConverter<IPNetwork>(network => $"{network}", IPNetwork.Parse),
        },
    };

    /// <summary>The configuration folder, if it had a gateway.json of its own.</summary>
    public string? SettingsFolder { get; init; }

    public int Format { get; init; } = CurrentFormat;

    /// <returns>Null if there is none that can be read.</returns>
    public static KeptAccess? Read(string dataPath)
    {
        try
        {
            using var file = File.OpenRead(Path.Combine(dataPath, FileName));
            return JsonSerializer.Deserialize<KeptAccess>(file, _options) is { Format: CurrentFormat } kept
                ? kept
                : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }

    /// <summary>The credentials and tokens' hashes, for telling whether any has changed.</summary>
    public static string TextOf(Setup setup) =>
        JsonSerializer.Serialize(new { setup.Venue.Profiles, setup.Operators }, _options);

    /// <summary>The old copy goes first, as it may hold a credential that has just been revoked.</summary>
    public static void Save(Setup setup, ILogger log)
    {
        string path = Path.Combine(setup.Settings.Data, FileName);
        var (rulebook, profiles) = setup.Venue;
        var kept = new KeptAccess(setup.SettingsJson, rulebook.Members, [.. profiles.Values], setup.Operators)
        {
            SettingsFolder =
                setup.SettingsJson == ConfigFolder.Defaults[ConfigFolder.SettingsFile]()
                    ? null
                    : setup.Settings.Folder().FullPath,
        };
        try
        {
            File.Delete(path);
            using (var file = Secret.CreatePrivateFile(path))
            {
                JsonSerializer.Serialize(file, kept, _options);
                file.Flush(flushToDisk: true);
            }

            new DiskFolder(setup.Settings.Data).Sync();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            log.ConfigWarning($"{path} was not saved, so a start after a crash needs sound files: {e.Message}");
        }
    }

    private sealed class TextConverter<T>(Func<T, string> write, Func<string, T> read) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            read(reader.GetString() ?? "");

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(write(value));
    }
}
