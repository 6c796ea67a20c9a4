using System.Globalization;
using System.Security.Cryptography;

namespace HiMtf.Engine.Sessions;

/// <summary>
/// A salted, slow hash, written as pbkdf2-sha512:iterations:salt:hash. It holds nothing that CSV would need quoted.
/// </summary>
internal sealed class PasswordHash
{
    private const string Scheme = "pbkdf2-sha512";
    private const int DefaultIterations = 210_000;
    private const int MaxIterations = 10_000_000;
    private const int SaltLength = 16;
    private const int HashLength = 32;

    private readonly int _iterations;
    private readonly byte[] _salt;
    private readonly byte[] _hash;

    private PasswordHash(int iterations, byte[] salt, byte[] hash)
    {
        _iterations = iterations;
        _salt = salt;
        _hash = hash;
    }

    public static string Create(ReadOnlySpan<byte> password)
    {
        byte[] salt = RandomNumberGenerator.GetBytes(SaltLength);
        return new PasswordHash(DefaultIterations, salt, Derive(password, salt, DefaultIterations)).ToText();
    }

    /// <returns>Null unless the text has the form that <see cref="Create"/> writes.</returns>
    public static PasswordHash? Parse(string text)
    {
        if (text.Split(':') is not [var scheme, var count, var salt, var hash])
            return null;
        if (!scheme.Equals(Scheme, StringComparison.OrdinalIgnoreCase))
            return null;
        if (!int.TryParse(count, CultureInfo.InvariantCulture, out int iterations))
            return null;
        if (iterations is <= 0 or > MaxIterations || !IsHex(salt, SaltLength) || !IsHex(hash, HashLength))
            return null;
        return new PasswordHash(iterations, Convert.FromHexString(salt), Convert.FromHexString(hash));
    }

    public string ToText() =>
        $"{Scheme}:{_iterations}:{Convert.ToHexStringLower(_salt)}:{Convert.ToHexStringLower(_hash)}";

    /// <summary>Takes a tenth of a second on purpose, so keep it off the order path.</summary>
    public bool Matches(ReadOnlySpan<byte> password) =>
        CryptographicOperations.FixedTimeEquals(Derive(password, _salt, _iterations), _hash);

    /// <summary>Whether both were read from the same text.</summary>
    public bool IsSameAs(PasswordHash? other) => _hash.AsSpan().SequenceEqual(other?._hash);

    private static bool IsHex(string text, int byteCount) =>
        text.Length == 2 * byteCount && text.All(char.IsAsciiHexDigit);

    private static byte[] Derive(ReadOnlySpan<byte> password, byte[] salt, int iterations) =>
        Rfc2898DeriveBytes.Pbkdf2(password, salt, iterations, HashAlgorithmName.SHA512, HashLength);
}
