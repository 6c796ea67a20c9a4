using System.Security.Cryptography;
using System.Text;

namespace HiMtf.Gateway;

/// <summary>The secret that the admin API asks for.</summary>
internal sealed class AdminToken(string token)
{
    public const string FileName = "admin-token";

    private readonly byte[] _hash = Hash(token);

    public static string Generate() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    /// <summary>HIMTF_ADMIN_TOKEN, or else the one in the data folder, which is made if need be.</summary>
    public static string Find(string dataPath)
    {
        if (Secret.Read("ADMIN_TOKEN") is { } given)
            return given;

        string path = Path.Combine(dataPath, FileName);
        if (File.Exists(path) && File.ReadAllText(path).Trim() is { Length: > 0 } stored)
            return stored;

        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        string generated = Generate();
        using (var file = new StreamWriter(path, options))
            file.WriteLine(generated);
        return generated;
    }

    // Comparing hashes takes the same time whatever the length of the guess.
    public bool Matches(string guess) => CryptographicOperations.FixedTimeEquals(Hash(guess), _hash);

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}
