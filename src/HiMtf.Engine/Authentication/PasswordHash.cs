using System.Globalization;
using System.Security.Cryptography;

namespace HiMtf.Engine.Authentication;

/// <summary>A salted, slow hash, written as pbkdf2-sha512:iterations:salt:hash. It holds nothing that CSV would need quoted.</summary>
internal sealed class PasswordHash
{
    private const string Scheme = "pbkdf2-sha512";
    private const int DefaultIterations = 210_000,
        MaxIterations = 10_000_000,
        SaltLength = 16,
        HashLength = 32;

    private readonly int _iterations;
    private readonly byte[] _salt,
        _hash;

    private PasswordHash(int iterations, byte[] salt, byte[] hash) =>
        (_iterations, _salt, _hash) = (iterations, salt, hash);

    public static string Create(ReadOnlySpan<byte> password)
    {
        byte[] salt = RandomNumberGenerator.GetBytes(SaltLength);
        return $"{Scheme}:{DefaultIterations}:{Convert.ToHexStringLower(salt)}:{Convert.ToHexStringLower(Derive(password, salt, DefaultIterations))}";
    }

    public static PasswordHash? Parse(string text) =>
        text.Split(':') is [var scheme, var count, { Length: 2 * SaltLength } salt, { Length: 2 * HashLength } hash]
        && scheme.Equals(Scheme, StringComparison.OrdinalIgnoreCase)
        && int.TryParse(count, CultureInfo.InvariantCulture, out int iterations)
        && iterations is > 0 and <= MaxIterations
        && (salt + hash).All(char.IsAsciiHexDigit)
            ? new PasswordHash(iterations, Convert.FromHexString(salt), Convert.FromHexString(hash))
            : null;

    /// <summary>Takes a tenth of a second on purpose, so keep it off the order path.</summary>
    public bool Matches(ReadOnlySpan<byte> password) =>
        CryptographicOperations.FixedTimeEquals(Derive(password, _salt, _iterations), _hash);

    private static byte[] Derive(ReadOnlySpan<byte> password, byte[] salt, int iterations) =>
        Rfc2898DeriveBytes.Pbkdf2(password, salt, iterations, HashAlgorithmName.SHA512, HashLength);
}
