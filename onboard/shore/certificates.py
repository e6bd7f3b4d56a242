"""The fleet's own authority, and the broker's certificate from it."""

import contextlib
import ipaddress
from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from cryptography.x509.oid import ExtendedKeyUsageOID

_LIFE = timedelta(days=3650)
_EARLY = timedelta(days=365)  # a boat's computer has no battery for its clock, and may be behind
_USES = (
    "digital_signature",
    "content_commitment",
    "key_encipherment",
    "data_encipherment",
    "key_agreement",
    "key_cert_sign",
    "crl_sign",
    "encipher_only",
    "decipher_only",
)


def make_certificates(hosts: list[str]) -> dict[str, str]:
    """In PEM, by the name of each file."""
    authority, broker = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    of_a_server = (
        _begun("Fleet broker", broker, authority, "digital_signature")
        .add_extension(x509.SubjectAlternativeName(map(_address, hosts)), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
    )
    files = {}
    for name, key, certificate in (
        ("ca", authority, _begun("Fleet authority", authority, authority, "key_cert_sign")),
        ("server", broker, of_a_server),
    ):
        files[f"{name}.crt"] = certificate.sign(authority, hashes.SHA256()).public_bytes(Encoding.PEM).decode()
        files[f"{name}.key"] = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()).decode()
    return files


def first_host(certificate: bytes) -> str:
    """ValueError if it names none."""
    with contextlib.suppress(x509.ExtensionNotFound):
        names = x509.load_pem_x509_certificate(certificate).extensions.get_extension_for_class(
            x509.SubjectAlternativeName
        )
        for name in names.value:
            if isinstance(name, x509.DNSName | x509.IPAddress):
                return str(name.value)
    raise ValueError("it names no host")


def _begun(
    name: str, key: ec.EllipticCurvePrivateKey, authority: ec.EllipticCurvePrivateKey, use: str
) -> x509.CertificateBuilder:
    """With all that the strict checks of Python 3.13 ask for."""
    now = datetime.now(UTC)
    subject, issuer = (x509.Name.from_rfc4514_string(f"CN={each}") for each in (name, "Fleet authority"))
    return (
        x509.CertificateBuilder(issuer, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - _EARLY)
        .not_valid_after(now + _LIFE)
        .add_extension(x509.BasicConstraints(key is authority, None), critical=True)
        .add_extension(x509.KeyUsage(**{each: each == use for each in _USES}), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(authority.public_key()), critical=False)
    )


def _address(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host)
